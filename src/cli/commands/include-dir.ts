import type { CommandModule } from 'yargs';
import { packagePath } from '../../support/package.js';

export default {
  command: 'include-dir',
  describe: 'Print the folder that holds hilbench.h',
  builder: (yargs) => yargs.example('cc -I"$(hilbench include-dir)" main.c', 'Build firmware for the host'),
  handler: () => console.log(packagePath('include')),
} satisfies CommandModule;
