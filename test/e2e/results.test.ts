// An answer is made of results: each query of a script, and all that it leaves.
import { beforeAll, expect, test } from 'vitest';
import { counts, Queries, withSpark, type Ran, type Written } from '../support/queries.js';

const suite = new Queries();
const sql = (...statements: string[]): Written => ['sql', statements.join(';\n')];
const python = (...body: string[]): Written => ['dataframe', withSpark(...body)];
const table = (name: string, rows: string) => `CREATE TABLE ${name} USING parquet AS SELECT ${rows}`;
const ROWS = 'FROM VALUES (1, 30), (2, 10), (3, 20) t(id, total)';
const sorted = (order: string) => sql(`SELECT id, total ${ROWS} ${order}`);
/** Its one source gives 1 under the first value of the axis, and 2 under the second. */
const byAxis = { vary: { 'spark.sql.session.timeZone': ['UTC', 'GMT'] } };
const ONE_OR_TWO = "IF(current_timezone() = 'UTC', 1, 2) AS n";

suite.add('tables', {
  a: sql(table('t', '1 AS n')),
  b: python('spark.sql("SELECT 1 AS n").write.saveAsTable("t")'),
});
suite.add(
  'lacking',
  { a: sql(table('t', '1 AS n'), table('rejects', '2 AS n')), b: sql(table('t', '1 AS n')) },
  { reference: 'a' },
);
suite.add('staging', { a: sql(table('s', '1 AS n'), table('t', '* FROM s')), b: sql(table('t', '1 AS n')) });
suite.add('beside', {
  a: sql(
    table('daily', '1 AS n'),
    'SELECT * FROM daily LIMIT 1',
    'EXPLAIN SELECT 1',
    'SELECT count(*) FROM daily',
  ),
  b: sql(table('daily', '2 AS n'), 'SELECT count(*) FROM daily'),
});
suite.add(
  'earlier',
  { v: sql(table('t', ONE_OR_TWO), 'SELECT * FROM t', 'DROP TABLE t', 'SELECT 0') },
  byAxis,
);
suite.add('csv', {
  a: python('spark.sql("SELECT 0.1D + 0.2D AS x").write.csv("out/x", header=True, sep=";")'),
  b: python('spark.sql("SELECT 0.3D AS x").repartition(2).write.csv("out/x", header=True, sep=";")'),
});
suite.add('delimiter', {
  a: python('spark.sql("SELECT 1 AS x, 2 AS y").write.csv("out", header=True)'),
  b: python('spark.sql("SELECT 1 AS x, 2 AS y").write.csv("out", header=True, sep="|")'),
});
suite.add('lists', {
  up: python('return [(n,) for n in range(6)]'),
  down: python('return [(5 - n,) for n in range(6)]'),
});
suite.add('shuffled', { up: python('return [(1,), (2,), (3,)]'), any: python('return [(2,), (1,), (3,)]') });
suite.add('clock', { v: sql(table('t', `id, ${ONE_OR_TWO}, now() AS at FROM range(2)`)) }, byAxis);
suite.add('only-clock', {
  a: sql(table('t', 'id, now() AS at FROM range(2)')),
  b: sql(table('t', 'id, now() AS at FROM range(2) ')),
});
suite.add('conflict', {
  down: sorted('ORDER BY total DESC'),
  up: sorted('ORDER BY total'),
  none: sorted(''),
});
suite.add('dropped', { up: sorted('ORDER BY total'), none: sorted('') }, { reference: 'up' });
suite.add(
  'unordered',
  { down: sorted('ORDER BY total DESC'), up: sorted('ORDER BY total') },
  { ordered: false },
);
suite.add('hidden', {
  a: sql(`SELECT id ${ROWS} ORDER BY total`),
  b: sql(`SELECT id ${ROWS} ORDER BY total DESC`),
});
suite.add(
  'ignored',
  { a: sql('SELECT 1 AS id, 2 AS at'), b: sql('SELECT 1 AS id, 2 AS shop') },
  { ignore: ['at'] },
);
suite.add('nested', { a: sql(table('t', 'struct(1 gross) AS m')), b: sql(table('t', 'struct(1 net) AS m')) });
suite.add('hid', {
  a: sql('SELECT 12345678901.25D AS revenue'),
  b: sql('SELECT 12345678911.25D AS revenue'),
});
suite.add(
  'large',
  {
    old: sql('SELECT id, id / 7 AS share FROM range(3000)'),
    new: sql('SELECT id, IF(id < 1200, 0.5D, id / 7) AS share FROM range(5, 3002)'),
  },
  { sink: 'discard', reference: 'old' },
);

let ran: Ran;
beforeAll(async () => void (ran = await suite.run(counts(1, 0, 1))));
const problemOf = (id: string) =>
  ran.run.cells.findLast((cell) => cell.query === id && cell.problem)!.problem!;

test.each([
  ['tables', '2 variants agree, table t'],
  ['staging', '2 variants agree, table t; not compared: table s (only in a)'],
  [
    'beside',
    '2 variants agree, 1 row; not compared: table daily (differs), a preview with a LIMIT and no order and the EXPLAIN in line 3',
  ],
  ['csv', '2 variants agree, folder out/x'],
  ['conflict', '1 variant answered, 3 rows, 2 differ; order was not compared'],
  ['dropped', '1 variant answered, 3 rows, 1 wrong answer'],
  ['unordered', '2 variants agree, 3 rows'],
  ['hidden', '2 variants agree, 3 rows; order was not compared'],
  ['hid', '2 variants agree, 1 row; floats differ by up to 10, in revenue'],
  ['nested', 'they differ'],
  ['lists', 'they differ'],
  ['shuffled', '2 variants agree, 3 rows; order was not compared'],
])('%s: %s', (id, heading) => expect(ran.heading(id)).toBe(heading));

test('what was not compared is in results.json', () => {
  expect(ran.cell('staging', 'a').notCompared).toEqual(['table s']);
});

test.each([
  ['lacking', 'differs from that of a, the reference in table rejects', 'a has it, and b does not'],
  ['earlier', 'they differ in query 1', 'spark.sql.session.timeZone=GMT  (2)'],
  ['clock', 'they differ in table t', expect.stringMatching(/0 added, 0 removed, 2 changed in n$/)],
  ['delimiter', 'they differ in folder out', 'b writes "x|y", and a writes "x,y"'],
  ['ignored', 'a and b: they differ', 'a has the ignored column at, and b does not'],
  [
    'large',
    'differs from that of old',
    'rows by id, from old to new: 2 added, 5 removed, 1,195 changed in share',
  ],
])('%s %s', (id, message, detail) => {
  expect(problemOf(id).message).toContain(message);
  expect(problemOf(id).details).toContainEqual(detail);
});

test('only a column that differs from itself is to be ignored, though each cell was timed once', () => {
  expect(problemOf('only-clock').remedy).toContain('`ignore: [at]`');
  expect(problemOf('clock').remedy).not.toContain('ignore');
});

test('a difference with no reference is shown once', () => {
  expect(ran.stdout.match(/struct<net:int>/g)).toHaveLength(1);
  expect(ran.read('report.html').match(/struct&lt;net:int&gt; in b/g)).toHaveLength(1);
});
