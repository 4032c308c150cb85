// Spark runs each of these statements, so it is the judge of what bench says about them.
import { describe, expect, test } from 'vitest';
import { Queries, withSpark } from '../../support/queries.js';

const FILES = { 'files.csv': 'id,path\n1,a\\b\n2,c\\d\n', 'rates.csv': 'id,rate\n1,10\n2,20\n' };
const TWO = 'SELECT 2L';
const NO_QUERY = { status: 'ok', unchecked: 'no-query' };

/** Each gives one row, with the number 2. */
const GIVES_TWO = {
  raw: String.raw`SELECT count(replace(path, r'\', '/')) FROM lake.files WHERE path <> 'x'`,
  nested: "SELECT count(files.id) /* a /* b */ it's ${none}, INSERT INTO rates */ FROM lake.files",
  continued: "SELECT count(*) -- a \\\n it's; still a comment\nFROM lake.files",
  alias: 'SELECT count(from.rate) FROM lake.files f JOIN rates AS from ON from.id = f.id',
  column: 'SELECT count(*) FROM (SELECT 1, from x FROM (SELECT id AS from FROM rates))',
  listed: 'SELECT count(*) FROM VALUES (1) v(x), range(1) window, rates',
  decimal: 'SELECT count(*) FROM (SELECT 1. FROM rates)',
  field: 'SELECT CAST(struct(2) AS STRUCT<a :BIGINT>).a',
  use: 'USE /* a /* b */ c */ lake; SELECT count(*) FROM files',
  view: 'USE lake; CREATE TEMP VIEW files AS SELECT 2L AS n; SELECT n FROM files',
  variable: 'SET `n` = 2; SELECT ${n}L',
};

/** For each statement: whether it is a query. */
const KINDS: [string, boolean][] = [
  ["/* /* */ INSERT INTO t */ SELECT 'insert into t', :p", true],
  ['SHOW TABLES', true],
  ['EXPLAIN INSERT INTO t VALUES (1)', true],
  [String.raw`WITH a AS (SELECT r'\') INSERT INTO t SELECT 'x' FROM a`, false],
  ['FROM s INSERT INTO a SELECT 1 INSERT INTO b SELECT 2', false],
  ['BEGIN DROP TABLE t; END', false],
  ['VACUUM t', false],
  ['CREATE TABLE IF NOT EXISTS `A b` AS SELECT * FROM s', false],
  ['CREATE OR REPLACE TABLE db.t (a INT)', false],
  ['CREATE TABLE t LIKE s', false],
];

const CHECKS_KINDS = withSpark(
  'import json',
  'from sparkbench.jvm.parser import is_query',
  'for sql, expected in json.loads(params["kinds"]):',
  '    assert is_query(spark, sql) == expected, sql',
  'return [(1,)]',
);

describe.each(['4.1', '3.5'])('under Spark %s', (spark) => {
  test('a run goes by what Spark makes of each statement', async () => {
    const suite = new Queries(
      { ...FILES },
      {
        tables: { 'lake.files': { file: 'files.csv' }, rates: { file: 'rates.csv' } },
        variables: { last: 'DROP VIEW IF EXISTS v' },
      },
    );
    const add = (id: string, sources: Record<string, string>, keys = {}) =>
      suite.add(
        id,
        Object.fromEntries(Object.entries(sources).map(([name, sql]) => [name, ['sql', sql]])),
        keys,
      );
    add('two', { plain: TWO, ...GIVES_TWO }, { reference: 'plain' });
    add('ends', {
      set: `${TWO}; SET a = 1`,
      filled: '${last}',
      empty: 'CREATE TABLE t (a INT) USING parquet',
      cache: 'CACHE TABLE c AS SELECT 1',
    });
    add('setting', { read: 'SET a = 1; SET a' });
    add('earlier', { fails: `/* a /* b */ c */ SELECT raise_error('computed'); ${TWO}` });
    add(
      'folder',
      {
        raw: String.raw`SET a = r'\'; INSERT /* /* */ ' */ OVERWRITE DIRECTORY :output USING parquet SELECT ':output' a`,
      },
      { output: { format: 'parquet' } },
    );
    suite.add('kinds', { python: ['dataframe', CHECKS_KINDS] }, { params: { kinds: JSON.stringify(KINDS) } });
    const ran = await suite.run(['--smoke', '--spark', spark]);

    const cells = ran.run.cells.filter(({ query }) => query === 'two');
    expect(cells.flatMap(({ problem }) => problem ?? [])).toEqual([]);
    expect(ran.heading('two')).toBe(`${cells.length} variants agree, 1 row`);
    expect(ran.cell('ends', 'filled')).toMatchObject(NO_QUERY);
    const results = (variant: string) => ran.cell('ends', variant).answer?.others!.map(({ name }) => name);
    expect(['set', 'filled', 'empty', 'cache'].map(results)).toEqual([
      ['query 1'],
      undefined,
      ['table t'],
      ['cache c'],
    ]);
    expect(ran.cell('kinds', 'python').problem).toBeUndefined();
    expect(ran.cell('setting', 'read').answer).toMatchObject({ rows: 1 });
    expect(ran.cell('earlier', 'fails').problem!.message).toContain('computed');
    expect(ran.cell('folder', 'raw')).toMatchObject({ status: 'ok', answer: { rows: 1 } });
  });
});
