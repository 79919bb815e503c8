// A cucumber plugin that runs other scenarios than those that were selected.
import type { Plugin } from '@cucumber/cucumber/api';
import type { Source } from './regression.js';

export type Choose = (selected: readonly Source[]) => Source[];

/** Set before each run. A plugin's own options can only be JSON. */
export const choice: { choose: Choose } = { choose: () => [] };

export default {
  type: 'plugin',
  coordinator: ({ transform }) => transform('pickles:order', choice.choose),
} satisfies Plugin;
