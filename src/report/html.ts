// index.html: the page's code, its style and the report's data in one file.
import { readFileSync } from 'node:fs';
import { packagePath } from '../support/package.js';
import type { Report } from './data.js';
import { pack } from './detail.js';
import { countStatuses, cut } from './results.js';

/** For all failures' texts together. Each is cut to its share, but never below the least. */
const FOR_MESSAGES = 3_000_000;
const LEAST_FOR_MESSAGE = 300;
const RESULTS_IN_A_PACK = 500;
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

const asset = (name: string): string => readFileSync(packagePath('dist/src/report', name), 'utf8');

/** Nothing that a user or a device wrote is in the markup: it is all packed, and the page shows it as text. */
export function* pageHtml(report: Report, details: Iterable<Uint8Array>): Iterable<string | Uint8Array> {
  const { passed, failed, skipped } = countStatuses(report.results);
  const broken = report.targets.some(({ error }) => error !== undefined);
  const verdict = `${broken ? 'The run broke off: ' : ''}${failed} failed, ${passed} passed, ${skipped} skipped`;
  const longest = Math.max(LEAST_FOR_MESSAGE, FOR_MESSAGES / (6 + failed));
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${verdict} · hilbench</title>
<style>${asset('page.css')}</style>
</head>
<body>
<p id="fallback">${verdict}. The rest of this report needs JavaScript. If a CI server blocks that, download the file.</p>
<script type="text/plain" id="report">${pack({ ...report, results: undefined })}</script>
<script type="text/plain" id="results">`;
  for (let from = 0; from < report.results.length; from += RESULTS_IN_A_PACK) {
    const some = report.results.slice(from, from + RESULTS_IN_A_PACK);
    yield `${pack(some.map((result) => ({ ...result, message: cut(result.message, longest) })))},`;
  }
  yield `</script>
<script type="text/plain" id="details">`;
  yield* details;
  yield `</script>
<script>${asset('page.js')}</script>
</body>
</html>
`;
}
