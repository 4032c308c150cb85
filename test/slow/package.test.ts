import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { packageInfo, packagePath } from '../../src/base/paths.js';
import { resultsIn, scratch } from '../support/bench.js';
import { copyOfProject, tarballOf } from '../support/package.js';

const PROGRAM = `import { findRun, readRun, summarize, type Run } from 'sparkbench';
const run: Run = await readRun(await findRun('run'));
export const timed: number = run.cells.filter((cell) => summarize(cell)).length;
`;

let repository: string;

beforeAll(async () => {
  repository = await copyOfProject();
});

const listing = (dir: string) =>
  (readdirSync(dir, { recursive: true }) as string[]).map(
    (name) => `${name} ${statSync(join(dir, name)).mtimeMs}`,
  );

test.each([
  ['a git URL', async () => `git+${pathToFileURL(repository).href}`],
  ['the tarball', () => tarballOf(repository)],
])('installed from %s and read-only, bench runs part1 from any folder', async (_, source) => {
  const project = scratch({ 'package.json': '{"type": "module"}', 'program.ts': PROGRAM });
  await execa({ cwd: project })`npm install --no-audit --no-fund --prefer-offline ${await source()}`;
  const installed = join(project, 'node_modules/sparkbench');
  await execa`chmod -R a-w ${installed}`;
  onTestFinished(async () => void (await execa`chmod -R u+w ${installed}`));
  // Permissions do not stop root, so the folder is also compared.
  const before = listing(installed);

  const cwd = scratch();
  const bench = join(project, 'node_modules/.bin/bench');
  expect((await execa(bench, ['--version'], { cwd })).stdout).toBe(packageInfo().version);
  await execa(bench, ['run', 'part1', '--smoke', '--scale', '0.001', '--out', 'run'], { cwd });
  expect(resultsIn(join(cwd, 'run')).cells.map(({ status }) => status)).toEqual(Array(15).fill('ok'));
  const once = ['--query', 'q1', '--variant', 'sql-csv', '--trials', '1', '--warmups', '0', '--samples', '1'];
  await execa(bench, ['run', 'part1', ...once, '--scale', '0.001', '--out', 'timed'], { cwd });
  expect(readdirSync(join(cwd, 'timed/charts'))).toEqual(expect.arrayContaining(['q1.png', 'q1.svg']));
  expect(listing(installed)).toEqual(before);

  const tsc = packagePath('node_modules/.bin/tsc');
  await execa({ cwd: project })`${tsc} --strict --skipLibCheck --module nodenext --target es2022 program.ts`;
  writeFileSync(join(project, 'print.js'), "console.log(String((await import('./program.js')).timed));");
  expect((await execa({ cwd })`${process.execPath} ${join(project, 'print.js')}`).stdout).toBe('15');
});
