// A cucumber plugin that decides which scenarios run.
import type { Plugin } from '@cucumber/cucumber/api';
import type { Source } from './features.js';

/** Set before each run, since a plugin's own options can only be JSON. It is given what cucumber read itself. */
export const choice = { choose: (read: readonly Source[]): readonly Source[] => read };

export default {
  type: 'plugin',
  coordinator: ({ transform }) => transform('pickles:order', (read) => [...choice.choose(read)]),
} satisfies Plugin;
