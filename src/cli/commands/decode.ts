import type { CommandModule } from 'yargs';
import type { DecodeOptions } from '../decode/decode.js';

export default {
  command: 'decode [file]',
  describe: 'Decode a capture',
  builder: (yargs) =>
    yargs
      .positional('file', { type: 'string', describe: 'Binary or hex text; standard input if it is - or left out' })
      .parserConfiguration({ 'duplicate-arguments-array': false })
      // Without this, yargs takes a lone dash for an option.
      .nargs('file', 1)
      .options({
        protocol: {
          type: 'string',
          alias: 'p',
          demandOption: true,
          requiresArg: true,
          describe: 'A YAML, XTCE or CSV file, or the name of a built-in protocol',
        },
        format: {
          choices: ['table', 'jsonl', 'json', 'csv'] as const,
          default: 'table' as const,
          describe: 'What to write',
        },
        summary: { type: 'boolean', default: false, describe: 'Write counts and losses instead of the packets' },
        packet: { type: 'string', requiresArg: true, describe: 'Write only packets of this kind' },
        direction: {
          choices: ['from-device', 'to-device'] as const,
          default: 'from-device' as const,
          describe: 'Whether the capture holds telemetry or commands',
        },
        input: { choices: ['binary', 'hex'] as const, describe: 'What the capture is, if its start misleads' },
      })
      .example('hilbench decode pass.bin --protocol mission.xml --summary', 'Count packets and gaps for each APID')
      .example('hilbench decode pass.bin -p mission.xml --packet POWER --format csv', 'One packet, for a spreadsheet')
      .example('echo 1801 c000 0006 2f11 0100 0016 1d | hilbench decode -p pus --direction to-device', 'A command'),
  handler: async (options) => (await import('../decode/decode.js')).decode(options),
} satisfies CommandModule<object, DecodeOptions>;
