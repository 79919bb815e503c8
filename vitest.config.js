import { defineConfig } from 'vitest/config';

const project = (name, include, options = {}) => ({
  test: { name, include, testTimeout: 120_000, hookTimeout: 120_000, ...options },
});

export default defineConfig({
  test: {
    projects: [
      project('unit', ['src/**/*.test.ts', 'test/*.test.ts'], { maxWorkers: '100%' }),
      // These drive outside programs in real time, so they do not compete with each other for the processor.
      project('interop', ['test/interop/*.test.ts'], { fileParallelism: false }),
      project('shared', ['test/shared/*.test.ts']),
    ],
  },
});
