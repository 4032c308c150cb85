import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { bench, scratch } from '../support/bench.js';

function expectOneError({ exitCode, stdout, stderr }: any, code: number, message: RegExp) {
  expect({ exitCode, stdout }, stderr).toEqual({ exitCode: code, stdout: '' });
  expect(stderr.match(/^error: /gm)).toHaveLength(1);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
}

test('a missing Java is a toolchain error', async () => {
  await bench(['--version']);
  const env = { PATH: scratch(), SPARKBENCH_HOME: scratch() };
  const ended = await execa(process.execPath, [packagePath('dist/cli/main.js'), 'run', 'part1'], {
    env,
    extendEnv: false,
    reject: false,
    cwd: scratch(),
  });
  expectOneError(ended, 3, /Java[^]*\n {2}.*17/);
});

test.each([
  ['a missing file', { 'movies.csv': 'x' }, /ratings\.csv/],
  [
    'a malformed line',
    { 'movies.csv': '1,A,,1995,90,1,2,3.5\n', 'ratings.csv': '1,1,4.0,9\n1,1,four,9\n' },
    /ratings\.csv, line 2: "four" in column rating/,
  ],
])('%s is bad input, and leaves no run folder', async (_, files, message) => {
  const cwd = scratch(files);
  expectOneError(await bench(['run', 'part1', '--query', 'q2', '--data', '.'], { cwd }), 2, message);
  expect(existsSync(join(cwd, 'output'))).toBe(false);
});

test.each([
  [[], /no suite/],
  [['part1', '--trials', '0'], /whole number/],
  [['part1', '--timeout', 'soon'], /duration/],
  [['part1', '--query', 'q9'], /q9/],
  [['part1', '--vary', 'executors=2,3'], /--cluster/],
  [['part1', '--master', 'spark://127.0.0.1:1', '--conf', 'spark.master=local'], /--master/],
  [['--resume', 'nowhere'], /not a run folder/],
])('run %j is bad usage', async (args, message) => expectOneError(await bench(['run', ...args]), 2, message));
