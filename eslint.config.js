import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** What each folder of src/ may import, beside support/. Imports point down only. */
const BELOW = {
  support: [],
  time: [],
  protocol: [],
  machines: [],
  trace: ['time'],
  links: ['time'],
  tasking: ['time', 'machines'],
  streams: ['time', 'machines', 'links', 'protocol'],
  codegen: ['machines'],
  bench: ['time', 'trace', 'protocol', 'links', 'machines', 'tasking', 'streams', 'codegen'],
  report: ['time', 'trace', 'protocol'],
  studio: ['time', 'machines', 'codegen', 'trace'],
};
const FOLDERS = [...Object.keys(BELOW), 'cli'];
const TESTS = ['**/*.test.ts', '**/*.testkit.ts'];

const forbid = (files, regex, message) => ({
  files,
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layers = Object.entries(BELOW).map(([folder, below]) => {
  const above = FOLDERS.filter((other) => ![folder, 'support', ...below].includes(other));
  return forbid(
    [`src/${folder}/**`],
    `^hilbench|^(\\.\\./)+(${[...above, 'steps'].join('|')})/`,
    `src/${folder} may import only: ${['support', ...below].join(', ')}.`,
  );
});

export default tseslint.config(
  { ignores: ['dist', 'reports'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { 'no-undef': 'off', eqeqeq: 'error' } },
  {
    files: ['{src,steps,sim}/**/*.{ts,tsx}'],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  layers,
  forbid(['sim/**'], '/src/', "Models import only 'hilbench', as a user's would."),
);
