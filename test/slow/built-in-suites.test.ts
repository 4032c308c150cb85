import { expect, test } from 'vitest';
import { HARD_TITLE, hardCrimes, hardMovies } from '../support/oracle/hard-rows.js';
import { smokeAgainstOracle } from '../support/oracle/oracle.js';

test.each([
  ['movies', 'timestamp'],
  ['movies-joins', 'timestamp'],
  ['part2', 'year'],
] as const)('%s gives the answers of DuckDB on hard rows', async (suite, release) => {
  const { run } = await smokeAgainstOracle(suite, hardMovies(release), { args: ['--sink', 'collect'] });
  expect(new Set(run.cells.map(({ status }) => status))).toEqual(new Set(['ok']));
});

test.each([
  ['part1', () => hardMovies('year'), { title: HARD_TITLE }],
  ['part2', () => hardMovies('year'), {}],
  ['movies', () => hardMovies('timestamp'), {}],
  ['crime', hardCrimes, {}],
  ['crime-joins', hardCrimes, {}],
])('%s gives them on Spark 3.5', async (suite, files, params) => {
  const { run } = await smokeAgainstOracle(suite, files(), { params, args: ['--spark', '3.5'] });
  expect(run.environment.spark).toMatch(/^3\.5\./);
});
