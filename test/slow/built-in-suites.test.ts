import { expect, test } from 'vitest';
import { hardMovies } from '../support/hard-rows.js';
import { smokeAgainstOracle } from '../support/oracle.js';

test.each([
  ['movies', 'timestamp'],
  ['movies-joins', 'timestamp'],
  ['part2', 'year'],
] as const)('%s gives the answers of DuckDB on hard rows', async (suite, release) => {
  const { run } = await smokeAgainstOracle(suite, hardMovies(release), { args: ['--sink', 'collect'] });
  expect(new Set(run.cells.map(({ status }) => status))).toEqual(new Set(['ok']));
});
