// Unit test files share a process, so that libraries load once. Each still starts with fresh modules and variables.
import { afterAll, vi } from 'vitest';

const environment = { ...process.env };
const folder = process.cwd();
vi.resetModules();

afterAll(() => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
  process.chdir(folder);
});
