import type { Status } from '../trace/format.js';
import type { Report } from './data.js';
import { countStatuses } from './results.js';

/** summary.json. Other programs are written against it. */
export interface Summary {
  format: 1;
  /** In a report of several targets, their names with commas between; each scenario then names its own. */
  target: string;
  seed: number;
  passed: number;
  failed: number;
  /** Why a run as a whole did not succeed. `failed` is then never 0. */
  error?: string;
  scenarios: { feature: string; name: string; status: Status; message: string; trace: string; target?: string }[];
}

export function summaryOf({ targets, results }: Report): Summary {
  const several = targets.length > 1;
  const errors = targets.flatMap(({ label, error }) => (error ? [several ? `${label}: ${error}` : error] : []));
  const { passed, failed } = countStatuses(results);
  return {
    format: 1,
    target: targets.map(({ label }) => label).join(', '),
    seed: targets[0].seed,
    passed,
    // A script that looks only at this count must not take a broken run for a good one.
    failed: failed || errors.length,
    ...(errors.length > 0 && { error: errors.join('\n') }),
    scenarios: results.map(({ feature, name, status, message, trace, target }) => ({
      feature,
      name,
      status,
      message,
      trace,
      ...(several && { target: targets[target].label }),
    })),
  };
}

/** As `JSON.stringify` would indent it, but a scenario at a time. */
export function* summaryJson({ scenarios, ...totals }: Summary): Iterable<string> {
  yield `${JSON.stringify(totals, undefined, 2).slice(0, -'\n}'.length)},\n  "scenarios": [`;
  for (const [index, scenario] of scenarios.entries())
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify(scenario, undefined, 2)}`.replaceAll('\n', '\n    ');
  yield '\n  ]\n}\n';
}
