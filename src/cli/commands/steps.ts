import type { CommandModule } from 'yargs';

export default {
  command: 'steps [word]',
  describe: 'List every step, with an example',
  builder: (yargs) =>
    yargs
      .positional('word', { type: 'string', describe: 'Only the steps that mention this' })
      .option('markdown', { type: 'boolean', describe: 'As a page of Markdown' })
      .example('$0 steps counter', 'The steps about counters'),
  async handler({ word, markdown }) {
    process.stdout.write((await import('../step-list.js')).listSteps(word, markdown));
  },
} satisfies CommandModule<object, { word?: string; markdown?: boolean }>;
