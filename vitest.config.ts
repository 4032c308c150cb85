import { defineConfig } from 'vitest/config';

const withSpark = {
  testTimeout: 900_000,
  hookTimeout: 900_000,
  globalSetup: ['test/support/global/class-archive.ts'],
};

// A file that starts a cluster, or depends on how long a job takes, gets the machine to itself.
const alone = { ...withSpark, fileParallelism: false };

// scripts/test --fast loads libraries once for all files, and compiles only the files that changed.
// The full run gives each file a process of its own.
const sharedProcess = {
  isolate: false,
  setupFiles: ['test/support/fresh.ts'],
  experimental: { fsModuleCache: true },
};

// These do neither, and each keeps about one core busy.
const PAIRED = [
  'adaptive',
  'answers',
  'browser',
  'built-in-suites',
  'driver',
  'errors',
  'fence',
  'isolation',
  'library',
  'nightly',
  'parser',
  'results',
  'run',
  'secrets',
  'workers',
  'writes',
].map((name) => `test/e2e/${name}.test.ts`);

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/features/**', 'test/slow/**'],
          ...(process.env.SPARKBENCH_TEST_FAST && sharedProcess),
          tags: [{ name: 'heavy', description: 'scripts/test --fast leaves it out.' }],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], exclude: PAIRED, ...alone } },
      {
        test: {
          name: 'e2e-paired',
          include: PAIRED,
          ...withSpark,
          maxWorkers: 2,
          sequence: { groupOrder: 1 },
        },
      },
      { test: { name: 'features', include: ['test/features/**/*.test.ts'], ...alone } },
      { test: { name: 'slow', include: ['test/slow/**/*.test.ts'], ...alone } },
    ],
  },
});
