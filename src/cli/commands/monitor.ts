import type { CommandModule } from 'yargs';
import { DEFAULT_SETTINGS } from '../../bench/settings.js';
import { parseLine } from '../../links/line.js';
import { parseDuration } from '../../time/duration.js';
import type { MonitorOptions } from '../lab/monitor.js';
import { flag, readAttachments } from '../run/options.js';

const TEXT = { type: 'string', requiresArg: true } as const;

export default {
  command: 'monitor [device]',
  describe: "Watch a device's decoded traffic, and send to it",
  builder: (yargs) =>
    yargs
      .positional('device', { type: 'string', describe: "A device of the bench file, or a link's URL" })
      .options({
        bench: { ...TEXT, default: DEFAULT_SETTINGS.bench, describe: 'The bench file', coerce: flag('bench', String) },
        target: {
          ...TEXT,
          default: DEFAULT_SETTINGS.target,
          describe: 'The target that gives its link',
          coerce: flag('target', String),
        },
        attach: { ...TEXT, describe: 'DEVICE=URL: use this real link', coerce: readAttachments },
        protocol: {
          ...TEXT,
          describe: 'With a URL: a file, or a built-in name',
          defaultDescription: 'lines',
          coerce: flag('protocol', String),
        },
        line: {
          ...TEXT,
          describe: 'With a URL: as in "9600 8N1"',
          defaultDescription: '115200 8N1',
          coerce: flag('line', parseLine),
        },
        record: { ...TEXT, describe: 'Keep a trace in this folder', coerce: flag('record', String) },
        for: { ...TEXT, describe: 'Stop after this long, as in 10s', coerce: flag('for', parseDuration) },
      })
      .example('$0 monitor obc --target lab', 'A board, as the bench file has it')
      .example('$0 monitor /dev/ttyUSB0 --line 9600 --protocol protocol.yaml', 'With no bench file')
      .example('$0 monitor obc --target lab --record capture --for 1h', 'Then: $0 report capture'),
  async handler(options) {
    process.exitCode = await (await import('../lab/monitor.js')).monitor(options);
  },
} satisfies CommandModule<object, MonitorOptions>;
