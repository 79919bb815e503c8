import type { CommandModule } from 'yargs';
import type { DiffOptions } from '../../bench/diff/runs.js';
import { parseDuration } from '../../time/duration.js';
import { flag, list } from '../run/options.js';
import { paint, printable } from '../style.js';

export default {
  command: 'diff <a> <b>',
  describe: 'Compare two runs, packet by packet',
  builder: (yargs) =>
    yargs
      .positional('a', { type: 'string', demandOption: true, describe: 'The folder of a run, or one trace' })
      .positional('b', { type: 'string', demandOption: true, describe: 'The other' })
      .options({
        tolerance: {
          type: 'string',
          requiresArg: true,
          describe: 'A packet may come this much earlier or later',
          defaultDescription: "the runs' own",
          coerce: flag('tolerance', parseDuration),
        },
        ignore: {
          type: 'string',
          requiresArg: true,
          describe: 'Fields not to compare, as FIELD or PACKET.FIELD, with commas between',
          coerce: (value: unknown) => list(value).flatMap((text) => text.trim().split(/\s*,\s*(?![^(]*\))/)),
        },
      })
      .example(
        '$0 diff sim-run lab-run --tolerance 20ms --ignore seq,ALARM.uptime',
        'Compare the model with the board',
      ),
  async handler({ a, b, ...options }) {
    const { diffRuns } = await import('../../bench/diff/runs.js');
    const { differing, skipped, notes, scenarios, packets } = diffRuns(a, b, options);
    console.log(`A is ${a}, and B is ${b}.`);
    for (const [title, lines] of differing)
      console.log(`\n${paint('red', '✘')} ${printable([title, ...lines].join('\n    '))}`);
    for (const note of notes) console.error(printable(note));
    const verdict = differing.size === 0 ? 'No difference' : `${differing.size} differ`;
    const left = skipped.length > 0 ? ` Skipped in one run, and so not compared: ${skipped.length}.` : '';
    console.log(`\n${verdict}. Scenarios compared: ${scenarios}, with ${packets} packets.${left}`);
    process.exitCode = differing.size > 0 ? 1 : 0;
  },
} satisfies CommandModule<object, { a: string; b: string } & DiffOptions>;
