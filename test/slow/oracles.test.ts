import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Run } from '../../src/results/types.js';
import { bench, resultsIn, scratch } from '../support/bench.js';
import { hardCrimes } from '../support/oracle/hard-rows.js';
import { smokeAgainstOracle } from '../support/oracle/oracle.js';

async function onGenerated(suite: string, args: string[] = []): Promise<Run> {
  const dir = join(scratch(), 'data');
  const generated = await bench(['data', 'generate', suite, '--scale', '0.001', '--out', dir]);
  expect(generated.exitCode, String(generated.stderr)).toBe(0);
  const { run, answers } = await smokeAgainstOracle(suite, dir, { args });
  for (const { rows } of answers) expect(rows.length).toBeGreaterThan(0);
  return run;
}

const statuses = (run: Run) => run.cells.map(({ status }) => status);

test('part1 gives the answers of DuckDB', async () => {
  expect(statuses(await onGenerated('part1'))).toEqual(Array(15).fill('ok'));
});

test('part2 gives them, with both join operators', async () => {
  const run = await onGenerated('part2');
  expect(statuses(run)).toEqual(Array(5).fill('ok'));
  const joins = run.cells
    .filter(({ query }) => query === 'optimizer')
    .map((cell) => [cell.variant, cell.joins]);
  expect(Object.fromEntries(joins)).toEqual({
    'broadcast-on': ['BroadcastHashJoin'],
    'broadcast-off': ['SortMergeJoin'],
  });
});

test('movies gives them', async () => {
  expect(statuses(await onGenerated('movies'))).toEqual(Array(20).fill('ok'));
});

test('movies-joins gives them, row for row', async () => {
  expect(statuses(await onGenerated('movies-joins', ['--sink', 'collect']))).toEqual(Array(5).fill('ok'));
});

test('crime gives them', async () => {
  expect(statuses(await onGenerated('crime'))).toEqual(Array(19).fill('ok'));
});

test('crime-joins gives them under each hint that applies', async () => {
  const run = await onGenerated('crime-joins');
  const others = run.cells.filter(({ status }) => status !== 'ok');
  expect(others.map(({ query, config, status }) => [query, config['hint.stations'], status])).toEqual([
    ['q4-nearest', 'merge', 'inapplicable'],
    ['q4-nearest', 'shuffle_hash', 'inapplicable'],
  ]);
  const responsible = run.cells.filter(({ query }) => query === 'q4-responsible');
  expect(responsible.map(({ joins }) => joins)).toEqual([
    ['BroadcastHashJoin'],
    ['SortMergeJoin'],
    ['ShuffledHashJoin'],
    ['CartesianProduct'],
  ]);
  expect(run.cells).toHaveLength(20);
});

test('crime-joins ends with a time-out and exit 0 when a join is too slow', async () => {
  // 20,000 crimes and 300,000 places make six billion pairs for the nested loop.
  const dir = hardCrimes();
  const crimes = join(dir, 'Crime_Data_from_2010_to_2019.csv');
  appendFileSync(crimes, `${readFileSync(crimes, 'utf8').split('\n')[1]}\n`.repeat(20_000));
  appendFileSync(
    join(dir, 'revgecoding.csv'),
    Array.from({ length: 300_000 }, (_, n) => `35.${n}1,-118.5,90001\n`).join(''),
  );
  const out = join(scratch(), 'run');
  const { exitCode, stdout, stderr } = await bench([
    ...['run', 'crime-joins', '--query', 'q3-crimes-geocoding', '--vary', 'hint.places=shuffle_replicate_nl'],
    ...['--smoke', '--timeout', '10s', '--data', dir, '--out', out],
  ]);
  expect(exitCode, `${stdout}\n${stderr}`).toBe(0);
  expect(statuses(resultsIn(out))).toEqual(['timeout']);
  expect(stdout).toContain('> 10 s');
});
