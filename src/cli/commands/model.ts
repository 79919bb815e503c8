import type { CommandModule } from 'yargs';

const work = () => import('../model.js');

const file = {
  type: 'string',
  demandOption: true,
  describe: 'A model file of the studio or the FW Profile Editor',
} as const;
const text = { type: 'string', requiresArg: true } as const;

/** Of a flag given twice, the last counts. */
const last = <T>(value: T | T[]): T => (Array.isArray(value) ? value.at(-1)! : value);

export default {
  command: 'model',
  describe: 'Inspect, check or draw a model file, or generate code and scenarios from it',
  builder: (yargs) =>
    yargs
      .parserConfiguration({ 'greedy-arrays': false })
      .option('embed', { ...text, array: true, describe: 'The file of a linked diagram, as NUMBER=FILE or STATE=FILE' })
      .command(
        'info <file>',
        'Say what a model holds, and the names of its actions and guards',
        (yargs) =>
          yargs
            .positional('file', file)
            .option('json', { type: 'boolean', describe: 'Print JSON' })
            .example('$0 model info Heater.json', 'List what a device model must bind'),
        async (options) => (await work()).info(options),
      )
      .command(
        'check <files..>',
        'List the faults of models. Exits with 1 if one is not well-formed',
        (yargs) =>
          yargs
            .positional('files', { ...file, array: true })
            .option('strict', { type: 'boolean', describe: 'Exit with 1 for a warning too' })
            .example('$0 model check models/*.json', 'Check every model'),
        async (options) => (await work()).check(options),
      )
      .command(
        'generate <file>',
        'Write C, a TypeScript skeleton, or scenarios that cover every transition',
        (yargs) =>
          yargs
            .positional('file', file)
            .options({
              lang: {
                choices: ['c', 'ts', 'gherkin'] as const,
                requiresArg: true,
                default: 'c' as const,
                coerce: last<'c' | 'ts' | 'gherkin'>,
                describe: 'What to write',
              },
              out: { ...text, default: '.', coerce: last<string>, describe: 'The folder to write to' },
              trigger: { ...text, array: true, describe: "A trigger's number in C, as NAME=NUMBER" },
              force: { type: 'boolean', describe: 'Replace files that hilbench did not generate' },
            })
            .example('$0 model generate Heater.json --lang c --out src', 'Write Heater.h, Heater.c and HeaterMain.c'),
        async (options) => (await work()).generate(options),
      )
      .command(
        'export <file>',
        'Draw a model as SVG or Mermaid',
        (yargs) =>
          yargs
            .positional('file', file)
            .options({
              format: {
                choices: ['svg', 'mermaid'] as const,
                requiresArg: true,
                coerce: last<'svg' | 'mermaid'>,
                defaultDescription: 'by the name of --out, else svg',
              },
              out: {
                ...text,
                coerce: last<string>,
                describe: 'A file or a folder',
                defaultDescription: 'standard output',
              },
            })
            .example('$0 model export Heater.json --out heater.svg', 'Write a picture')
            .example('$0 model export Heater.json --format mermaid', 'Print a diagram for Markdown'),
        async (options) => (await work()).draw(options),
      )
      .demandCommand(1, 'Say what to do with the model: info, check, generate or export.')
      .example('$0 model check Heater.json', 'Check a model')
      .example('$0 model generate Heater.json --lang c --out src', 'Generate its C'),
  handler: () => {},
} satisfies CommandModule;
