// The optional variants, which are the studies' own ways.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Run } from '../../src/results/types.js';
import { bench, scratch } from '../support/bench.js';
import { HARD_TITLE, hardCrimes, hardMovies } from '../support/oracle/hard-rows.js';
import { smokeAgainstOracle } from '../support/oracle/oracle.js';

const MOVIES = ['--variant', 'rdd-join,sql-udf,sql-self-join'];
const statuses = (run: Run) => run.cells.map(({ status }) => status).filter((one) => one !== 'inapplicable');

test.each([
  ['part1', 3, ['--variant', 'rdd-repartition'], () => hardMovies('year'), { title: HARD_TITLE }],
  ['movies', 6, MOVIES, () => hardMovies('timestamp'), {}],
  ['crime', 8, ['--variant', 'dataframe-inferred,sql-inferred,sql-udf'], hardCrimes, {}],
  ['crime-joins', 6, ['--all', '--query', 'q4-responsible-firearms,q4-nearest-firearms'], hardCrimes, {}],
])('those of %s give the answers of DuckDB on hard rows', async (suite, cells, args, files, params) => {
  const { run } = await smokeAgainstOracle(suite, files(), { args, params });
  expect(statuses(run)).toEqual(Array(cells).fill('ok'));
});

test.each([
  ['part1', 'rdd-repartition', ['q2', 'q3', 'q4']],
  ['movies', 'rdd-join', ['q3', 'q4', 'q5']],
])('%s %s shuffles the side that rdd only filters or probes', async (suite, variant, queries) => {
  const dir = join(scratch(), 'data');
  expect((await bench(['data', 'generate', suite, '--scale', '0.002', '--out', dir])).exitCode).toBe(0);
  const args = ['--variant', `rdd,${variant}`, '--query', queries.join()];
  const { run } = await smokeAgainstOracle(suite, dir, { args });
  const shuffled = (query: string, id: string) =>
    run.cells.find((cell) => cell.query === query && cell.variant === id)!.samples[0].metrics!
      .shuffleWriteBytes;
  for (const query of queries)
    expect(shuffled(query, variant), query).toBeGreaterThan(1.5 * shuffled(query, 'rdd'));
});
