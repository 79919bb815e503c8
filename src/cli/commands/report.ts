import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CommandModule } from 'yargs';
import { showPath } from '../../support/text-file.js';
import { Progress } from '../progress.js';
import { flag } from '../run/options.js';

const FORMATS = ['pcapng', 'vcd'] as const;

interface Arguments {
  dirs: string[];
  out?: string;
  requirements?: string;
  export?: (typeof FORMATS)[number][];
}

export default {
  command: 'report <dirs..>',
  describe: 'Merge runs (shards, targets) into one report',
  builder: (yargs) =>
    yargs
      .parserConfiguration({ 'greedy-arrays': false })
      .positional('dirs', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: 'Runs, or folders that hold runs',
      })
      .options({
        out: {
          type: 'string',
          requiresArg: true,
          coerce: flag('out', String),
          describe: 'Where the report goes',
          defaultDescription: 'the folder of a single run, else reports',
        },
        requirements: {
          type: 'string',
          requiresArg: true,
          coerce: flag('requirements', String),
          describe: 'A CSV list of requirements',
        },
        export: { choices: FORMATS, array: true, requiresArg: true, describe: 'Also write each trace in this format' },
      })
      .example('$0 report shards --out merged', 'Merge all the shards below a folder')
      .example('$0 report sim-run lab-run --out both', 'Show two targets side by side')
      .example('$0 report reports --export pcapng', 'Write captures for Wireshark'),
  handler: async ({ dirs, out, requirements, export: exports }) => {
    const { writeReports } = await import('../../report/output.js');
    const reported = dirs.length === 1 && ['run.json', 'summary.json'].some((file) => existsSync(join(dirs[0], file)));
    const folder = out ?? (reported ? dirs[0] : 'reports');
    const progress = new Progress('Reading traces', 1);
    const options = { requirements, exports, whole: true, onProgress: (share: number) => progress.update(share) };
    const { scenarios, passed, error } = await writeReports(dirs, folder, options).finally(() => progress.clear());
    const failed = scenarios.filter(({ status }) => status === 'failed').length;
    console.log(`${failed} failed, ${passed} passed, ${scenarios.length - failed - passed} skipped`);
    console.log(`Report: ${showPath(join(folder, 'index.html'))}`);
    if (error !== undefined) console.error(error);
    process.exitCode = error !== undefined ? 2 : failed > 0 ? 1 : 0;
  },
} satisfies CommandModule<object, Arguments>;
