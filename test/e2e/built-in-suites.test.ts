// test/slow/oracles.test.ts has the other suites, and generated data.
import { expect, test } from 'vitest';
import type { Run } from '../../src/results/types.js';
import { HARD_TITLE, hardCrimes, hardMovies, KNOWN_DISTANCE } from '../support/oracle/hard-rows.js';
import { smokeAgainstOracle } from '../support/oracle/oracle.js';

const statuses = (run: Run) => run.cells.map(({ status }) => status);

test('part1 gives the answers of DuckDB on hard rows', async () => {
  const { run } = await smokeAgainstOracle('part1', hardMovies('year'), { params: { title: HARD_TITLE } });
  expect(statuses(run)).toEqual(Array(15).fill('ok'));
});

test('crime gives the answers of DuckDB on hard rows, one of them a known distance', async () => {
  const { run, answers } = await smokeAgainstOracle('crime', hardCrimes());
  expect(statuses(run)).toEqual(Array(19).fill('ok'));
  const { rows } = answers[run.queries.findIndex(({ id }) => id === 'q4-responsible-year')]!;
  expect(rows[0]).toEqual([BigInt(KNOWN_DISTANCE.year), expect.closeTo(KNOWN_DISTANCE.km, 2), 1n]);
});
