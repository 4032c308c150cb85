import { join } from 'node:path';
import { expect, test } from 'vitest';
import { changesAnswer } from '../../src/suite/matrix/axes.js';
import { expandCells } from '../../src/suite/matrix/cells.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { selectQueries, type Choice } from '../../src/suite/matrix/select.js';
import { scratch } from '../support/bench.js';
import { loadQueries } from '../support/suites.js';

const cellsOf = async (suite: string, choice: Choice = {}) =>
  expandCells(selectQueries(await loadSuite([suite]), choice));
const labels = async (suite: string, choice: Choice) =>
  (await cellsOf(suite, choice)).map(({ query, variant, config }) =>
    [query.id, variant.id, ...Object.values(config)].join(' '),
  );

test('each axis sets its part of a cell', async () => {
  const vary = {
    format: ['CSV'],
    scale: ['0.10'],
    executors: ['2'],
    spark: ['3.5.7'],
    'spark.x': ['1'],
    'hint.places': ['merge', 'none'],
    'param.year': ['2016'],
  };
  const cells = await cellsOf('crime', { queries: ['q3'], variants: ['sql'], vary });
  expect(cells[0]).toMatchObject({
    format: 'csv',
    scale: 0.1,
    executors: 2,
    spark: '3.5.7',
    conf: { 'spark.x': '1' },
    params: { year: 2016 },
    config: { scale: '0.1' },
  });
  expect(cells.map(({ hints }) => hints)).toEqual([{ places: 'merge' }, {}]);
  expect(Object.keys(vary).filter(changesAnswer)).toEqual(['scale', 'param.year']);
});

test("format overrides a variant's own, but an RDD reads only CSV", async () => {
  expect(await labels('crime', { queries: ['q2'], vary: { format: ['csv', 'parquet'] } })).toEqual([
    'q2 rdd csv',
    'q2 dataframe csv',
    'q2 dataframe parquet',
    'q2 sql csv',
    'q2 sql parquet',
  ]);
});

test('format does not make one variant repeat another', async () => {
  const choice = { queries: ['q1'], vary: { format: ['csv', 'parquet'] } };
  expect(await labels('movies', choice)).toEqual([
    'q1 rdd csv',
    'q1 sql-csv csv',
    'q1 sql-csv-inferred csv',
    'q1 sql-parquet parquet',
  ]);
  expect(await labels('movies', { ...choice, variants: ['sql-csv'] })).toEqual([
    'q1 sql-csv csv',
    'q1 sql-csv parquet',
  ]);
});

test('--vary goes only to the queries and variants that it can change', async () => {
  const choice = { queries: ['q1', 'q2'], variants: ['rdd', 'sql-csv'] };
  expect(await labels('part1', { ...choice, vary: { 'hint.movies': ['broadcast', 'merge'] } })).toEqual([
    'q1 rdd',
    'q1 sql-csv',
    'q2 rdd',
    'q2 sql-csv broadcast',
    'q2 sql-csv merge',
  ]);
  expect(await labels('part1', { ...choice, vary: { 'param.title': ['1917'] } })).toEqual([
    'q1 rdd',
    'q1 sql-csv',
    'q2 rdd 1917',
    'q2 sql-csv 1917',
  ]);
});

test('a submit variant takes only the axes that spark-submit can give it', async () => {
  const suite = await loadQueries(`q:
  vary: { format: [csv, parquet], param.n: [1, 2], hint.orders: merge, spark.x: [1, 2] }
  variants: { app: { submit: a.py, conf: { spark.x: 0, spark.y: 0 } }, sql: { sql: a.sql } }`);
  expect(
    expandCells(suite)
      .filter(({ variant }) => variant.id === 'app')
      .map(({ config, conf }) => [config, conf]),
  ).toEqual([
    [{ 'spark.x': '1' }, { 'spark.x': '1', 'spark.y': '0' }],
    [{ 'spark.x': '2' }, { 'spark.x': '2', 'spark.y': '0' }],
  ]);
});

test('--vary alone can give a parameter of SQL files its values', async () => {
  const vary = { 'param.n': ['1', 'x'] };
  const suite = await loadSuite([join(scratch({ 'a.sql': 'SELECT :n' }), 'a.sql')], { vary });
  expect(expandCells(selectQueries(suite, { vary })).map(({ params }) => params)).toEqual([
    { n: 1 },
    { n: 'x' },
  ]);
});

test('--variant drops the queries that lack it', async () => {
  expect(await labels('crime', { variants: ['rdd'] })).toEqual(['q2 rdd']);
});

test('declared cells are inapplicable, with the reason', async () => {
  const cells = await cellsOf('crime-joins', { queries: ['q4-nearest'] });
  const reason = expect.stringContaining('equality');
  expect(cells.map(({ inapplicable }) => inapplicable)).toEqual([undefined, reason, reason, undefined]);
});

const many = Array.from({ length: 1000 }, (_, n) => String(n));

test.each<[Choice, string, string]>([
  [{ queries: ['q9'] }, 'has no query "q9"', 'q1, q2, q3, q4, q5'],
  [{ variants: ['sql-cvs'] }, 'has a variant "sql-cvs"', 'sql-csv?'],
  [{ vary: { executor: ['1'] } }, 'unknown axis', 'executors?'],
  [{ vary: { 'hints.movies': ['merge'] } }, 'unknown axis', 'hint.movies?'],
  [{ vary: { constructor: ['1'] } }, 'unknown axis', 'param.<name>'],
  [{ vary: { executors: ['0'] } }, 'is not a value', 'whole numbers'],
  [{ vary: { scale: ['0.1', '0.10'] } }, 'twice', 'once'],
  [{ vary: { 'hint.movies': ['brodcast'] } }, 'is not a value', 'broadcast?'],
  [{ vary: { 'hint.moveis': ['merge'] } }, 'to hint', 'movies?'],
  [{ vary: { 'param.titel': ['x'] } }, 'has a parameter "titel"', 'title?'],
  [
    { variants: ['rdd'], vary: { 'hint.movies': ['merge'] } },
    'changes nothing in rdd variants',
    'sql or dataframe',
  ],
  [{ variants: ['rdd'], vary: { format: ['parquet'] } }, 'reads only CSV', 'sql or dataframe'],
  [{ vary: { 'spark.a': many, 'spark.b': many, 'spark.c': many } }, '15,000,000,000 cells', 'fewer'],
])('refusal %#', async (choice, message, remedy) => {
  await expect(cellsOf('part1', choice)).rejects.toMatchObject({
    message: expect.stringContaining(message),
    remedy: expect.stringContaining(remedy),
  });
});

test('optional variants run only with --all or by name', async () => {
  const queries = ['q2'];
  const usual = ['q2 rdd', 'q2 sql-csv', 'q2 sql-parquet'];
  expect(await labels('part1', { queries })).toEqual(usual);
  expect(await labels('part1', { queries, all: true })).toEqual([...usual, 'q2 rdd-repartition']);
  expect(await labels('part1', { queries, variants: ['rdd-repartition'] })).toEqual(['q2 rdd-repartition']);
  expect(await cellsOf('crime-joins')).toHaveLength(20);
  await expect(cellsOf('crime-joins', { queries: ['q4-nearest-firearms'] })).rejects.toThrow('is optional');
});
