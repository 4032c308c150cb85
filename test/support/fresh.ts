// Unit test files share a process, so that libraries load once. Each still starts with fresh modules and variables.
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { afterAll, vi } from 'vitest';

const environment = { ...process.env };
const folder = process.cwd();
vi.resetModules();

// Each worker has about one core, and a second DuckDB thread only repeats the first's set-up on tables this small.
os.availableParallelism = () => 1;
syncBuiltinESMExports();

afterAll(() => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
  process.chdir(folder);
});
