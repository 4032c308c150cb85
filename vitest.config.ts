import { defineConfig } from 'vitest/config';

// A file that starts JVMs gets the machine to itself.
const withSpark = { fileParallelism: false, testTimeout: 900_000, hookTimeout: 900_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/slow/**'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], ...withSpark } },
      { test: { name: 'slow', include: ['test/slow/**/*.test.ts'], ...withSpark } },
    ],
  },
});
