import type { CommandModule } from 'yargs';

const TEMPLATES = { thermostat: 'thermostat', pus: 'obc', modbus: 'modbus-sensor', console: 'bootloader' };

export default {
  command: 'init [dir]',
  describe: 'Make a small working bench, with a CI workflow',
  builder: (yargs) =>
    yargs
      .positional('dir', { type: 'string', default: '.', describe: 'Where' })
      .option('template', {
        choices: Object.keys(TEMPLATES),
        default: 'thermostat',
        describe: 'The example device to start from',
      })
      .example('$0 init my-bench', 'A device with a binary protocol of its own')
      .example('$0 init --template pus', 'A PUS on-board computer, in this folder'),
  async handler({ dir, template }) {
    (await import('../init.js')).init(dir, TEMPLATES[template as keyof typeof TEMPLATES]);
  },
} satisfies CommandModule<object, { dir: string; template: string }>;
