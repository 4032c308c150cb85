// The oracles judge Spark in the end-to-end tests. Here they meet answers worked out from the hard rows themselves.
import { expect, test } from 'vitest';
import { HARD_TITLE, hardCrimes, hardMovies, KNOWN_DISTANCE } from '../support/oracle/hard-rows.js';
import { oracleAnswers } from '../support/oracle/oracle.js';

async function rowsOf(dir: string, ...queries: string[]) {
  return (await oracleAnswers(dir, queries, { title: HARD_TITLE })).map(({ rows }) => rows);
}

test('ties, nulls and large revenues among movies', async () => {
  const [q1, q2, q3, q4] = await rowsOf(hardMovies('year'), 'part1/q1', 'part1/q2', 'part1/q3', 'part1/q4');
  expect(q1).toContainEqual([2000n, [2_499_999_900n, 4_999_999_800n]]);
  expect(q2).toEqual([
    [20n, 4n, (5 + 2 + 2.5 + 1) / 4],
    [100n, 1n, 5],
    [101n, 2n, 3],
  ]);
  expect(q3).toEqual([['Tied "first", C:\\', 3_000_000_000n]]);
  expect(q4).toContainEqual([2004n, 'Two\nlines', 10.25]);
});

test('words, users and favourites', async () => {
  const [q2, q4, q5] = await rowsOf(hardMovies('timestamp'), 'movies/q2', 'movies/q4', 'movies/q5');
  // Users 2, 4 and 5 are above 3; users 3 and 10 are not.
  expect(q2).toEqual([[60]]);
  expect(q4).toEqual([
    ['2000-2004', (6 + 2 + 3) / 3],
    ['2005-2009', 3],
    ['2015-2019', 1],
  ]);
  expect(q5!.filter(([genre]) => genre === 'Comedy')).toEqual([
    ['Comedy', 2n, 5n, HARD_TITLE, 5, 'Two\nlines', 0.5],
    ['Comedy', 10n, 5n, null, 4.5, 'Not popular', 1],
  ]);
});

test('times of day, ZIP codes and distance', async () => {
  const [q2, q3, q4] = await rowsOf(hardCrimes(), 'crime/q2', 'crime/q3', 'crime/q4-responsible-year');
  expect(q2).toEqual([
    ['night', 5n],
    ['morning', 3n],
    ['afternoon', 2n],
    ['evening', 2n],
  ]);
  expect(q3).toEqual([
    ['highest', 'White', 3n],
    ['highest', 'Black', 1n],
    ['highest', 'Hispanic/Latin/Mexican', 1n],
    ['lowest', 'Asian Indian', 1n],
    ['lowest', 'Hispanic/Latin/Mexican', 1n],
    ['lowest', 'Other', 1n],
  ]);
  expect(q4![0]).toEqual([BigInt(KNOWN_DISTANCE.year), expect.closeTo(KNOWN_DISTANCE.km, 2), 1n]);
});
