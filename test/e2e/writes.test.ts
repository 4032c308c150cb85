// Outputs, setups, scripts and functions, in one Spark application. The slow tests have Delta, Iceberg and jars.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { counts, py, Queries, withSpark, type Ran, type Written } from '../support/queries.js';
import { FILES, ORDERS, sql, TABLES } from '../support/writing.js';

const suite = new Queries(
  {
    ...FILES,
    'copy.sql': 'CREATE TABLE target USING parquet AS SELECT * FROM orders WHERE id < :below',
    'copy.py': py('tables["orders"].where("id < 10").write.saveAsTable("target")'),
    'broken.sql': 'SELECT 1;\nSELECT nothing FROM orders',
    'into_input.sql': 'INSERT INTO orders SELECT * FROM changes',
    'totals.csv': 'id,total\n1,7\n2,8\n50,9\n',
    'etl/__init__.py': '',
    'etl/util.py': 'def double(value):\n    return value * 2\n',
    'etl/jobs.py': `from etl.util import double

def named(spark, changes, factor, unused=5):
    return changes.selectExpr(f"total * {factor}")

def plain(t, p):
    return t["changes"].select(double(t["changes"].total))

def late(changes):
    def each(row):
        from .util import double as twice
        return (twice(int(row[2])),)
    return changes.map(each)

def lost(spark, frame):
    return frame
`,
  },
  {
    tables: {
      ...TABLES,
      'lake.raw.orders': { file: 'changes.csv' },
      'my-lake.raw.orders': { file: 'orders.csv' },
    },
    variables: { db: 'lake.raw', columns: 'id, ${last}', last: 'total' },
    defaults: { params: { below: 10 } },
  },
);
const { add } = suite;
const writer = (frame: string, how: string): Written => [
  'dataframe',
  withSpark(`${frame}.write.${how}(params["output"])`),
];
const changes = 'tables["changes"]';

add(
  'append',
  {
    sql: sql('INSERT INTO target SELECT * FROM changes'),
    python: ['dataframe', py(`${changes}.write.insertInto("target")`), { setup: 'copy.py' }],
    script: sql(`CREATE TEMPORARY VIEW fresh AS SELECT *, ';' AS mark FROM changes; -- ;
INSERT INTO target SELECT id, region, total FROM fresh WHERE id = 50;
/* ; */ INSERT INTO target SELECT id, region, total FROM fresh WHERE id < 50;`),
    other: sql('INSERT INTO target SELECT id, region, total + 1 FROM changes'),
  },
  { setup: 'copy.sql', output: { table: 'target' }, reference: 'sql' },
);
add(
  'folder',
  {
    plain: writer(changes, 'parquet'),
    parted: writer(changes, 'partitionBy("region").parquet'),
    orc: sql('INSERT OVERWRITE DIRECTORY :output USING orc SELECT * FROM changes', {
      output: { format: 'orc' },
    }),
    json: [...writer(changes, 'json').slice(0, 2), { output: { format: 'json' } }] as Written,
    renamed: writer(`${changes}.withColumnRenamed("total", "totals")`, 'parquet'),
    stray: [
      'dataframe',
      py(
        `${changes}.write.partitionBy("region").parquet(params["output"])`,
        `${changes}.write.mode("append").parquet(params["output"])`,
      ),
    ],
    nothing: ['dataframe', py(`return ${changes}`)],
  },
  { output: { format: 'parquet' }, reference: 'plain' },
);
const rows = (values: string) => `spark.sql("SELECT * FROM VALUES ${values} AS t(code, n)")`;
add(
  'codes',
  {
    zeros: writer(rows("('007', 1)"), 'partitionBy("code").parquet'),
    bare: writer(rows("('7', 1)"), 'partitionBy("code").parquet'),
  },
  { output: { format: 'parquet' }, reference: 'zeros' },
);
add(
  'blank',
  { empty: writer(rows("('', 1)"), 'csv'), null: writer(rows('(string(NULL), 1)'), 'csv') },
  { output: { format: 'csv' }, reference: 'empty' },
);
add(
  'table',
  {
    made: sql('CREATE TABLE t USING parquet AS SELECT id, total FROM changes'),
    view: sql('CREATE TEMPORARY VIEW t AS SELECT id, total FROM changes'),
  },
  { output: { table: 't' }, expect: 'totals.csv' },
);
const cents = (value: string) => sql(`INSERT OVERWRITE DIRECTORY :output USING json SELECT ${value}BD AS x`);
add(
  'cents',
  { a: cents('12345678901.01'), b: cents('12345678901.99') },
  { output: { format: 'json' }, reference: 'a' },
);
add(
  'idle',
  { idle: sql('CREATE TABLE other USING parquet AS SELECT 1 AS n') },
  { setup: 'copy.sql', output: { table: 'target' } },
);
add('script', {
  query: sql('SELECT sum(total) FROM changes'),
  compound: sql(`BEGIN
  DECLARE n BIGINT DEFAULT 0;
  IF 1 < 2 THEN SET n = (SELECT sum(CASE WHEN id > 0 THEN total END) FROM changes); END IF;
  CREATE TABLE s USING parquet AS SELECT n AS total;
END;
SELECT total FROM s`),
});
add('faults', {
  parse: sql('SELECT 1;\n\nSELECT id,\n  missing FROM orders;\nSELECT 2'),
  runtime: sql('SELECT 1;\nSELECT raise_error(region) FROM orders;\nSELECT 2'),
  setup: sql('SELECT 1', { setup: 'broken.sql' }),
  later: sql('SELECT 1;\nINSERT OVERWRITE orders SELECT * FROM changes'),
  seeding: sql('SELECT 1', { setup: 'into_input.sql' }),
  module: ['dataframe', `import no_such_package\n${py('return []')}`],
});
add('sink', { sql: sql('SELECT * FROM orders') }, { vary: { sink: ['discard', 'parquet', 'json'] } });
add(
  'names',
  {
    plain: sql('SELECT id, total FROM changes'),
    filled: sql('SELECT ${columns} FROM ${hivevar:db}.orders'),
    starred: sql('SELECT id, total FROM (SELECT raw.orders.* FROM `Lake` . raw.ORDERS)'),
    shadowed: sql('WITH orders AS (SELECT 0 AS id) SELECT o.id, total FROM lake.raw.orders o, orders'),
    field: sql(
      "SELECT lake.raw.orders, total FROM (SELECT named_struct('orders', id) AS raw, total FROM lake.raw.orders) lake",
    ),
    hinted: sql(
      'SELECT /*+ MERGE(lake.raw.orders) */ orders.id, orders.total FROM lake.raw.orders LEFT JOIN `my-lake`.raw.orders o USING (id)',
      { join: 'SortMergeJoin' },
    ),
    used: sql('USE lake.raw; SELECT id, total FROM orders'),
    switched:
      sql(`USE lake.raw; CREATE TEMP VIEW v AS WITH orders AS (SELECT * FROM orders) SELECT * FROM orders;
USE \`my-lake\`.raw; SELECT v.id, v.total FROM v, (SELECT count(*) AS n FROM orders) WHERE n = 40`),
    replaced: sql(
      'USE `my-lake`.raw; CREATE OR REPLACE TEMP VIEW orders AS FROM changes SELECT *; SELECT id, total FROM orders',
    ),
    python: ['dataframe', withSpark('return spark.table("lake.raw.orders").select("id", "total")')],
    text: ['dataframe', withSpark('return spark.sql("SELECT ${columns} FROM lake.raw.orders")')],
    given: ['dataframe', py('return tables["lake.raw.orders"].select("id", "total")')],
    other: sql('SELECT id, total FROM `my-lake`.raw.orders'),
    unfilled: ['dataframe', withSpark('return spark.sql("SELECT \'${absent}\'")')],
    inserts: sql('INSERT INTO ${db}.orders VALUES (1, 2, 3)'),
    saves: ['dataframe', withSpark('spark.range(1).write.mode("overwrite").saveAsTable("lake.raw.orders")')],
  },
  { reference: 'plain' },
);
add('receipt', { one: sql('SELECT 1; SET a = b'), two: sql('SELECT 2; SET a = b') });
add('bound', { sql: sql("SELECT :text AS bound, '${last}' AS filled") }, { params: { text: '${last}' } });
suite.queries.functions = {
  params: { factor: 2 },
  variants: {
    named: { dataframe: 'etl/jobs.py', function: 'named' },
    plain: { dataframe: 'etl/jobs.py', function: 'plain' },
    late: { rdd: 'etl/jobs.py', function: 'late' },
    lost: { dataframe: 'etl/jobs.py', function: 'lost' },
  },
};

let ran: Ran;
beforeAll(async () => {
  ran = await suite.run(counts(1, 0, 2));
});
const problem = (query: string, variant: string) => ran.cell(query, variant).problem!;

test('every execution starts from its setup, and is judged by the table that it leaves', () => {
  expect(ran.statuses('append')).toEqual({ sql: 'ok', python: 'ok', script: 'ok', other: 'wrong-answer' });
  expect(ran.heading('append')).toBe('3 variants agree, 13 rows, 1 wrong answer');
  expect(problem('append', 'other').details!.join('\n')).toContain('total');
});

test('variables are filled, and a table with a database is found however it is named, but never written', () => {
  const odd = Object.entries(ran.statuses('names')).filter(([, status]) => status !== 'ok');
  expect(Object.fromEntries(odd)).toEqual({
    other: 'wrong-answer',
    unfilled: 'failed',
    inserts: 'failed',
    saves: 'failed',
  });
  expect(problem('names', 'unfilled').message).toContain('${absent} has no value');
  for (const variant of ['inserts', 'saves'])
    expect(problem('names', variant).message).toContain('writes to table lake.raw.orders, which is an input');
  expect(ran.read('answers/bound.csv')).toBe('bound,filled\n${last},total\n');
});

test('scripts that end in the same command are not said to agree', () => {
  expect(ran.heading('receipt')).toBe('they differ');
});

test("what is written is counted, and the setup's is not", () => {
  for (const { metrics } of ran.cell('append', 'sql').samples)
    expect([metrics!.outputRecords, metrics!.outputFiles, metrics!.outputBytes > 0]).toEqual([3, 1, true]);
  expect(ran.cell('folder', 'parted').samples[0].metrics!.outputFiles).toBe(3);
  expect(ran.stdout).toMatch(/wrote 3 rows, [\d.]+ k?B, 3 files/);
});

test('folders agree by the names of their columns, whatever their format and partitions', () => {
  expect(ran.statuses('folder')).toEqual({
    ...{ plain: 'ok', parted: 'ok', orc: 'ok', json: 'ok' },
    ...{ renamed: 'wrong-answer', nothing: 'failed', stray: 'failed' },
  });
  expect(problem('folder', 'renamed').details).toEqual([
    'renamed has the columns id, region, totals, and plain has id, region, total',
  ]);
  expect(problem('folder', 'stray').message).toContain('would read only some');
  expect(problem('folder', 'nothing').message).toContain('wrote nothing');
});

test('reading an output back makes no two values one', () => {
  expect(ran.statuses('codes')).toEqual({ zeros: 'ok', bare: 'wrong-answer' });
  expect(ran.statuses('cents')).toEqual({ a: 'ok', b: 'wrong-answer' });
  expect(ran.statuses('blank')).toEqual({ empty: 'ok', null: 'wrong-answer' });
});

test('an output is held to expect, a view is none, and one that only the setup wrote gets a warning', () => {
  expect(ran.statuses('table')).toEqual({ made: 'ok', view: 'failed' });
  expect(problem('table', 'view').message).toContain('left no table t');
  expect(ran.run.warnings.filter((one) => one.includes('does not change its output'))).toEqual([
    expect.stringContaining('idle idle'),
  ]);
});

test("a script's last statement answers, and each has its time", () => {
  expect(ran.heading('script')).toBe('2 variants agree, 1 row; not compared: table s (only in compound)');
  for (const { statements, seconds } of ran.cell('append', 'script').samples) {
    expect(statements).toHaveLength(3);
    expect(statements!.reduce((a, b) => a + b)).toBeCloseTo(seconds, 6);
  }
  expect(ran.stdout).toMatch(/statements: line 1 CREATE .*; line 2 INSERT .*; line 3 INSERT/);
});

test('an error has its line in the file, in a script and in a setup', () => {
  expect(problem('faults', 'parse').message).toMatch(/faults_parse.sql, line 4: .*missing/);
  expect(problem('faults', 'runtime').message).toMatch(/faults_runtime.sql, line 2: /);
  expect(problem('faults', 'setup').message).toMatch(/broken.sql, line 2: .*nothing/);
  expect(problem('faults', 'module').remedy).toContain('`requirements`');
});

test('neither a later statement nor a setup may write to an input', () => {
  expect(problem('faults', 'later').message).toMatch(/line 2: it writes to table orders/);
  expect(problem('faults', 'seeding').message).toMatch(/into_input.sql: it writes to table orders/);
  expect(readFileSync(join(ran.cwd, 'orders.csv'), 'utf8')).toBe(ORDERS);
});

test('a sink writes what a variant returns, whose answer is still checked', () => {
  const cells = ran.run.cells.filter(({ query }) => query === 'sink');
  expect(ran.heading('sink')).toBe('3 cells agree, 40 rows');
  expect(cells.map(({ samples }) => samples[0].metrics!.outputRecords)).toEqual([0, 40, 40]);
});

test("a package's functions are called by the names of their arguments", () => {
  expect(ran.statuses('functions')).toEqual({ named: 'ok', plain: 'ok', late: 'ok', lost: 'failed' });
  expect(ran.read('answers/functions.csv').split(/\r?\n/).slice(1, 4).sort()).toEqual(['14', '16', '18']);
  expect(problem('functions', 'lost').message).toContain('takes an argument frame');
});

test('no scratch space is left', () => {
  const [, folder] = /"scratch", ?"folder": ?"(.*?)"/.exec(ran.read('jobs/001-trial-1/outcome.jsonl'))!;
  expect(existsSync(folder)).toBe(false);
});
