// Each function gives what its command prints. Those that start Spark are in test/e2e/library.test.ts.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  compareEventLogs,
  compareRuns,
  InputError,
  InterruptedError,
  readEventLog,
  runSuite,
  tuneSuite,
} from '../../src/index.js';
import { bench, HEAVY, scratch } from '../support/bench.js';
import { appEnd, appStart, job, lines } from '../support/events.js';
import { makeCell, makeRun, saveRun } from '../support/runs.js';

const printed = async (cwd: string, ...words: string[]) =>
  JSON.parse(String((await bench([...words, '--json'], { cwd })).stdout));

test('event logs are read, listed and compared from `cwd`, and warnings are passed on', HEAVY, async () => {
  const cwd = scratch({
    'logs/a': lines(appStart(), job(), appEnd(4000)),
    'logs/b': lines(appStart(), job().slice(1)),
  });
  const said: string[] = [];
  const options = { cwd, priceCoreHour: 2, onMessage: (line: string) => said.push(line) };
  const price = ['--price-core-hour', '2'];
  expect(await readEventLog('logs/a', options)).toEqual(await printed(cwd, 'eventlog', 'logs/a', ...price));
  expect(await readEventLog('logs', { cwd })).toEqual(await printed(cwd, 'eventlog', 'logs'));
  expect(await compareEventLogs('logs/a', 'logs/b', options)).toEqual(
    await printed(cwd, 'eventlog', 'logs/a', 'logs/b', ...price),
  );
  expect(said).toEqual([expect.stringContaining('warning: logs/b: events are missing')]);
});

test('runs are compared and gated, and files are written from `cwd`', HEAVY, async () => {
  const cwd = scratch();
  saveRun(join(cwd, 'old'), makeRun([makeCell()]));
  saveRun(
    join(cwd, 'new'),
    makeRun([makeCell({ status: 'failed', problem: { message: 'no such column' } })]),
  );
  const options = { cwd, gate: true, threshold: '5%', baselineTimings: false, markdown: 'gate.md' };
  const comparison = await compareRuns('old', 'new', options);
  expect(comparison.gate.outcome).toBe('failed');
  expect(readFileSync(join(cwd, 'gate.md'), 'utf8')).toContain('no such column');
  expect(comparison).toEqual(
    await printed(cwd, 'compare', 'old', 'new', '--gate', '--threshold', '5%', '--no-baseline-timings'),
  );
});

test.each<[object, string]>([
  [{ trials: 0 }, 'Give a whole number, from 1 to 1000'],
  [{ timeout: 'soon' }, 'Give a duration'],
  [{ sink: 'tape' }, 'Allowed choices are'],
  [{ cold: true, smoke: true }, 'cannot be used with'],
  [{ trails: 3 }, "unknown option '--trails=3'"],
  [{ flags: ['--help'] }, "unknown option '--help'"],
])('%j is refused as the command refuses it', async (options, words) => {
  const error = await runSuite('part1', options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(words);
});

test('calls at the same time each have their own folder, and an error has its remedy', async () => {
  const suite = (name: string) =>
    `version: 1\nname: ${name}\nqueries: { ${name}: { variants: { a: { sql: a.sql } } } }\n`;
  const folders = ['first', 'second'].map((name) =>
    scratch({ 'suite.yaml': suite(name), 'a.sql': 'SELECT 1' }),
  );
  const before = process.cwd();
  const errors = await Promise.all([
    runSuite('suite.yaml', { cwd: folders[0], query: ['none'] }).catch((thrown) => thrown),
    tuneSuite('.', { cwd: folders[1], query: ['none'] }).catch((thrown) => thrown),
  ]);
  expect(errors.map(({ remedy }) => /first|second/.exec(remedy)?.[0])).toEqual(['first', 'second']);
  expect(process.cwd()).toBe(before);
});

test('an error holds no secret', async () => {
  const cwd = scratch({ 'a.sql': 'SELECT 1' });
  const error = await runSuite('a.sql', { cwd, data: 's3a://key:invented-secret@bucket/x' }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(`${error.stack} ${error.remedy}`).not.toContain('invented-secret');
});

test('a signal that has been given starts nothing', async () => {
  const cwd = scratch();
  await expect(runSuite('part1', { cwd, signal: AbortSignal.abort() })).rejects.toThrow(InterruptedError);
  expect(existsSync(join(cwd, 'output'))).toBe(false);
});
