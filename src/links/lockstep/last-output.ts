const MOST_CHARACTERS_KEPT = 32_768;
const LINES_SHOWN = 12;
const REPORT_LINES_SHOWN = 60;
const LONGEST_LINE = 300;
const REPORT_START = /(?:ERROR|WARNING): \w+Sanitizer|: runtime error: /;

/** The end of what a program printed, for a failure's message. */
export class LastOutput {
  private text = '';

  add(text: string): void {
    this.text += text;
    if (this.text.length > 2 * MOST_CHARACTERS_KEPT) this.text = this.text.slice(-MOST_CHARACTERS_KEPT);
  }

  describe(): string {
    if (this.text.trim() === '') return 'It printed nothing.';
    const lines = this.text.trimEnd().split(/\r?\n/);
    const shown = (withReport(lines) ?? lines.slice(-LINES_SHOWN)).map((line) =>
      line.length > LONGEST_LINE ? `…${line.slice(-LONGEST_LINE)}` : line,
    );
    return ['Its last output:', ...shown.map((line) => `  ${line}`.trimEnd())].join('\n');
  }
}

/** A sanitizer's report names the fault at its start, and ends in a long dump of memory. */
function withReport(lines: string[]): string[] | undefined {
  const start = lines.findLastIndex((line) => REPORT_START.test(line));
  if (start < 0) return undefined;
  const report = lines.slice(start, start + REPORT_LINES_SHOWN);
  const summary = report.findIndex((line) => line.startsWith('SUMMARY: '));
  return [...lines.slice(0, start).slice(-LINES_SHOWN), ...(summary < 0 ? report : report.slice(0, summary + 1))];
}
