// @module-tag heavy
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bench, scratch } from '../support/bench.js';
import { suiteFolder, suiteText } from '../support/suites.js';

test('list shows the built-in suites, their queries and variants', async () => {
  const { stdout, exitCode } = await bench(['list']);
  expect(exitCode).toBe(0);
  expect(String(stdout).match(/^[\w-]+(?=:)/gm)).toEqual([
    'crime',
    'crime-joins',
    'movies',
    'movies-joins',
    'part1',
    'part2',
    'tpcds',
    'tpch',
  ]);
  expect(stdout).toMatch(
    /q2 +Ratings of one movie\n +variants: rdd, sql-csv, sql-parquet\n +with --all: rdd-repartition\n +param: title=/,
  );
});

test('init writes a valid suite, which a missing table then spoils', async () => {
  const dir = join(scratch(), 'my shop 100%');
  expect((await bench(['init', dir])).exitCode).toBe(0);
  expect(await bench(['validate', dir])).toMatchObject({
    exitCode: 0,
    stdout: 'shop is valid: 2 tables, 1 query, 4 cells.',
  });
  rmSync(join(dir, 'orders.csv'));
  expect(await bench(['validate', dir])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/suite\.yaml, line 8: .*orders\.csv/),
  });
});

test('init replaces nothing', async () => {
  const dir = scratch({ 'orders.csv': 'mine' });
  expect(await bench(['init', dir])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('already holds orders.csv'),
  });
  expect(readdirSync(dir)).toEqual(['orders.csv']);
  expect(readFileSync(join(dir, 'orders.csv'), 'utf8')).toBe('mine');
});

test("validate lists the tables' problems with the suite's", async () => {
  const cwd = suiteFolder(suiteText('q:\n  sinc: discard\n  variants: { a: { sql: a.sql } }'), {
    'orders.csv': 'id\n1\n',
  });
  const { exitCode, stderr } = await bench(['validate', 'suite.yaml'], { cwd });
  expect(exitCode).toBe(2);
  expect(String(stderr).match(/^error: .*/gm)).toEqual([
    expect.stringMatching(/^error: suite\.yaml, line 5: .*customers\.csv/),
    'error: suite.yaml, line 8: unknown key "sinc" in queries.q',
  ]);
});

test('a built-in suite is valid with no data', async () => {
  expect(await bench(['validate', 'part1'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('15 cells, and 3 more with --all'),
  });
});
