import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    reporters: ['default', './test/support/skips.ts'],
    maxWorkers: '100%',
    // Whole runs on benchmark circuits share the machine with other test files.
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
