// @module-tag heavy
import { existsSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { digestOf } from '../../src/base/digest.js';
import { packagePath } from '../../src/base/paths.js';
import { bench, scratch } from '../support/bench.js';
import { saveFixture } from './fixture.js';

const onlyNode = scratch();
symlinkSync(process.execPath, join(onlyNode, 'node'));

/** The built command, with nothing but node on the PATH. */
function bare(args: string[], cwd: string, env = {}) {
  const options = { cwd, reject: false, extendEnv: false, env: { PATH: onlyNode, ...env } };
  return execa('node', [packagePath('dist/cli/main.js'), ...args], options);
}

function digestsIn(dir: string): Record<string, string> {
  const files = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) =>
    statSync(join(dir, name)).isFile(),
  );
  return Object.fromEntries(files.map((name) => [name, digestOf(readFileSync(join(dir, name), 'latin1'))]));
}

// The script builds dist/ if it is stale.
beforeAll(async () => expect((await bench(['--version'])).exitCode).toBe(0));

test('a moved run gives the same bytes in another locale, time zone and year, with no Java or Python', async () => {
  const cwd = scratch({
    'clock.cjs': 'Date = class extends Date { constructor(...a) { super(...(a.length ? a : [4e12])); } };',
  });
  const write = async (run: string[], out: string, env = {}) => {
    for (const command of [
      ['plot', '--format', 'svg,png,pdf'],
      ['report', '--format', 'html,md,csv'],
    ]) {
      expect(await bare([...command, ...run, '--out', out], cwd, env)).toMatchObject({
        exitCode: 0,
        stderr: '',
      });
    }
    return digestsIn(join(cwd, out));
  };
  const dir = saveFixture(join(cwd, 'output/shop/first'));
  const before = await write([], 'a');
  renameSync(dir, join(cwd, 'moved 100% é'));
  const after = await write(['moved 100% é'], 'b', {
    LC_ALL: 'tr_TR.UTF-8',
    TZ: 'Asia/Kolkata',
    NODE_OPTIONS: '--require ./clock.cjs',
  });
  expect(Object.keys(before)).toEqual(
    expect.arrayContaining(['q1.svg', 'q1.png', 'q1.pdf', 'report.html', 'report.md', 'report.csv']),
  );
  expect(after).toEqual(before);
});

test('plot takes a title, a size, a log scale, a selection and several runs', async () => {
  const cwd = scratch();
  for (const name of ['old', 'new']) saveFixture(join(cwd, name));
  const flags = [
    '--title',
    'Χρόνος & <size>',
    '--size',
    '6x3in',
    '--log',
    '--query',
    'q1',
    '--variant',
    'sql-csv,sql-parquet',
  ];
  const { stdout } = await bare(['plot', 'old', 'new', '--format', 'svg,pdf', ...flags], cwd);
  expect(stdout.split('\n')).toEqual(['charts/q1.svg', 'charts/q1.pdf', 'charts/q1.vl.json']);
  const svg = readFileSync(join(cwd, 'charts/q1.svg'), 'utf8');
  for (const text of [
    'width="576" height="288"',
    '>Χρόνος &amp; &lt;size&gt;<',
    'log scale',
    '>old<',
    '>new<',
  ])
    expect(svg).toContain(text);
  expect(svg).not.toContain('onerror');
  expect(readFileSync(join(cwd, 'charts/q1.pdf'), 'latin1')).toContain('/MediaBox [0 0 432 216]');
});

test.each([
  [['plot', '.', '--query', 'q3'], 'there is no query q3'],
  [['plot', '.', '--query', 'q2', '--variant', 'sql-csv'], 'there is no variant sql-csv in q2'],
  [['plot', '.', '--size', 'big'], 'Give WIDTH or WIDTHxHEIGHT'],
  [['plot', '.', '--size', '600x100'], 'it needs a height of'],
  [['plot', '.', '.', '--label', 'one'], '1 different name for 2 runs'],
  [['report', '.', '--format', 'pdf'], 'Choose from html, md, csv'],
  [['report', 'plans'], 'is not a run folder'],
])('%j is refused before anything is written', async (args, message) => {
  const dir = saveFixture(scratch());
  expect(await bare([...args, '--out', 'out'], dir)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(dir, 'out'))).toBe(false);
});
