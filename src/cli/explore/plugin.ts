// A cucumber plugin that hands the selected scenarios to `choose`, and runs those that it returns instead.
import type { Plugin } from '@cucumber/cucumber/api';
import type { Source } from './regression.js';

export type Choose = (selected: readonly Source[]) => Source[];

export default {
  type: 'plugin',
  coordinator: ({ transform, options }) => transform('pickles:order', options.choose),
} satisfies Plugin<{ choose: Choose }>;
