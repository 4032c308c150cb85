import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readTables } from '../../src/dataset/check.js';
import { generateFiles } from '../../src/dataset/generate/raw-files.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { bench, HEAVY, scratch, testContext } from '../support/bench.js';
import { duckdb, refusal, suiteIn } from './support.js';

const scale = 0.001;

async function generate(name: string, options = {}) {
  const [suite, out] = [await loadSuite([name], {}), scratch()];
  await generateFiles({ suite, out, scale, ...options }, testContext());
  return { suite, out };
}

function fingerprint(dir: string): string {
  const hash = createHash('sha256');
  for (const name of readdirSync(dir).sort()) hash.update(name).update(readFileSync(join(dir, name)));
  return hash.digest('hex').slice(0, 12);
}

// Stored runs can be compared only while these hold, so a change of generator must be deliberate.
describe.each([
  ['part1', '7f8dd0be4d89'],
  ['movies', '082b4aec8a96'],
  ['crime', '8349771135bf'],
])('the generator of %s', (name, bytes) => {
  test('writes the same bytes everywhere, and they hold the rows that a run generates', HEAVY, async () => {
    const { suite, out } = await generate(name);
    expect(fingerprint(out)).toBe(bytes);
    const digests = async (from: object) =>
      (await readTables({ suite, tables: Object.keys(suite.tables), ...from }, testContext())).map(
        ({ checked }) => checked?.digest,
      );
    expect(await digests({ dataDir: out })).toEqual(await digests({ scale }));
  });
});

test('another seed gives other rows, and only the tables asked for are written', async () => {
  const [first, second] = await Promise.all(
    [1, 2].map((seed) => generate('part1', { seed, tables: ['ratings'] })),
  );
  expect(readdirSync(first.out)).toEqual(['ratings.csv']);
  expect(fingerprint(first.out)).not.toBe(fingerprint(second.out));
});

test('the smallest movie tables have the traits that queries must cope with', async () => {
  const { out } = await generate('part1');
  const [traits] = await duckdb(`
    CREATE TABLE m AS FROM read_csv('${out}/movies.csv', header = false, names = [id, title, summary, year, duration, cost, revenue]);
    CREATE TABLE r AS FROM read_csv('${out}/ratings.csv', header = false, names = [rater, id, rating]);
    CREATE TABLE g AS FROM read_csv('${out}/movie_genres.csv', header = false, names = [id, genre]);
    SELECT {
      ratings: (SELECT count(*) = 26000 AND count(DISTINCT rater) = 270 AND count(DISTINCT rating) = 10 FROM r),
      skew: (SELECT max(n) > 10 * median(n) FROM (SELECT count(*) AS n FROM r GROUP BY id)),
      unknownMovies: EXISTS (FROM r ANTI JOIN m USING (id)),
      money: (SELECT max(revenue) > 2 ** 31 AND median(revenue) = 0 AND median(cost) = 0 FROM m),
      nulls: (SELECT count(summary) < count(*) AND count(year) < count(*) FROM m),
      text: (SELECT bool_or(title LIKE '%"%') AND bool_or(title LIKE '%,%') AND bool_or(title LIKE '%é%') FROM m),
      genres: (SELECT count(DISTINCT genre) = 20 AND count(DISTINCT (id, genre)) < count(*) FROM g),
      defaultTitle: EXISTS (FROM m JOIN r USING (id) WHERE title = 'Cesare deve morire'),
      animation: (SELECT count(DISTINCT id) > 1 FROM m JOIN g USING (id) WHERE year = 1995 AND genre = 'Animation' AND revenue > 0),
      firstGenres: (SELECT count(*) > 500 FROM (FROM g ORDER BY ALL LIMIT 100) JOIN r USING (id))
    }`);
  expect(Object.entries(traits[0]).filter(([, holds]) => !holds)).toEqual([]);
});

test("a user's file is replaced only with --force", HEAVY, async () => {
  const out = scratch({ 'ratings.csv': 'mine' });
  const args = ['data', 'generate', 'part1', '--scale', '0.001', '--out', out];
  expect(await bench(args)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('ratings.csv already exists'),
  });
  expect(readdirSync(out).map((name) => readFileSync(join(out, name), 'utf8'))).toEqual(['mine']);
  expect((await bench([...args, '--force'])).stdout).toContain('ratings.csv: 26,000 synthetic rows');
});

test("a user's generator gets the scale, and its faults name its file", async () => {
  const dir = scratch({
    'generator.yaml': 'files: { t.csv: { sql: t.sql }, bad.csv: { sql: bad.sql } }',
    't.sql': "SELECT range AS n, 'x' AS s FROM range((getvariable('scale') * 100)::INTEGER); -- the end",
    'bad.sql': 'SELECT nothing',
  });
  const suite = { ...suiteIn(dir, { t: {}, bad: {} }), generator: dir };
  const [table] = await readTables({ suite, tables: ['t'], scale: 0.5 }, testContext());
  expect(table.checked).toMatchObject({ rows: 50, columns: [{ type: 'bigint' }, { type: 'string' }] });
  expect(await refusal(readTables({ suite, tables: ['bad'] }, testContext()))).toContain(
    'bad.sql: Binder Error',
  );
});
