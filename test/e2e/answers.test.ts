import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { counts, py, Queries, withSpark, type Ran, type Written } from '../support/queries.js';

// A password that is also a variant's name, and a word of Spark's event log.
const PASSWORD = 'Success';

const suite = new Queries({ 'null.csv': 'x\n\n', 'lib/extra.txt': 'from a relative path' });
const sql = (text: string): Written => ['sql', text];
const rows = (text: string): Written => ['rdd', `import datetime, decimal\n${py(`return ${text}`)}`];

/** Each pair is the same answer, and its CSV is given. */
const SAME: Record<string, [Written, Written, string]> = {
  digits: [
    sql("SELECT CAST('-12345678901234567890.123456789012345678' AS DECIMAL(38,18))"),
    rows('[(decimal.Decimal("-12345678901234567890.123456789012345678"),)]'),
    '-12345678901234567890.123456789012345678',
  ],
  months: [sql("SELECT INTERVAL '2-1' YEAR TO MONTH"), sql("SELECT INTERVAL '25' MONTH"), '25 months'],
  calendar: [
    sql('SELECT array(make_interval(1, 1))'),
    sql('SELECT array(make_interval(0, 13))'),
    '"[""1 years 1 months""]"',
  ],
  years: [
    sql("SELECT TIMESTAMP'0001-01-01 00:00:00.5', DATE'+10000-01-01'"),
    rows('[("0001-01-01T00:00:00.500000", "+10000-01-01")]'),
    '0001-01-01 00:00:00.5,+10000-01-01',
  ],
  keys: [
    sql("SELECT map(named_struct('a', array(1)), X'00')"),
    rows('[({((1,),): b"\\0"},)]'),
    '"{""{\\""a\\"":[1]}"":""00""}"',
  ],
  vector: [
    [
      'dataframe',
      `from pyspark.ml.linalg import Vectors\n${withSpark('return spark.createDataFrame([(Vectors.sparse(2, {1: 0.5}),)])')}`,
    ],
    rows('[([0, 0.5],)]'),
    '"[0,0.5]"',
  ],
  single: [sql('SELECT array(19.99F), 0.1F'), rows('[([19.99], 0.1)]'), '[19.99],0.1'],
};
for (const [id, [a, b]] of Object.entries(SAME)) suite.add(id, { a, b });
suite.add('discarded', { a: SAME.calendar[0], b: SAME.calendar[1] }, { sink: 'discard' });
suite.add('fields', {
  a: sql('SELECT struct(1 lat, 2 lon) AS at'),
  b: sql('SELECT struct(1 lon, 2 lat) AS at'),
});
suite.add('bytes', { a: sql("SELECT array(string(X'C3'))"), b: sql("SELECT array(string(X'C4'))") });

const TIED = (order: string, limit = '') =>
  sql(
    `SELECT k AS key, v FROM (SELECT /*+ COALESCE(1) */ * FROM VALUES ${order} t(k, v)) ORDER BY k ${limit}`,
  );
const [UP, DOWN] = ['(0, 0), (1, 1), (1, 2)', '(1, 2), (1, 1), (0, 0)'];
/** A query whose variants differ, what names the cause, and the keys that settle it. */
const CAUSES: Record<string, [Written, Written, object, string, object]> = {
  order: [TIED(UP), TIED(DOWN), { ordered: true }, '`ordered: [key]`', { ordered: ['key'] }],
  limit: [
    TIED(UP, 'LIMIT 2'),
    TIED(DOWN, 'LIMIT 2'),
    {},
    '`tiesAtLimit: true`',
    { ordered: ['key'], tiesAtLimit: true },
  ],
  list: [
    sql('SELECT array(1, 2) AS l'),
    rows('[([2, 1],)]'),
    {},
    '`anyListOrder: [l]`',
    { anyListOrder: ['l'] },
  ],
  rounding: [sql('SELECT 1.00001BD'), sql('SELECT 1BD'), {}, '`tolerance: 1e-5`', { tolerance: 1e-5 }],
  clock: [
    sql('SELECT 1 AS id, now() AS at'),
    rows('[(1, "never")]'),
    {},
    '`ignore: [at]`',
    { ignore: ['at'] },
  ],
};
for (const [id, [a, b, keys, , settling]] of Object.entries(CAUSES)) {
  suite.add(id, { a, b }, keys);
  suite.add(`${id}-settled`, { a, b }, { ...keys, ...settling });
}
suite.add('random', { a: sql('SELECT rand()'), b: sql('SELECT rand()') }, { deterministic: false });
suite.add(
  'reference',
  { new: sql('SELECT 2'), newer: sql('SELECT 2 AS n'), [PASSWORD]: sql('SELECT 1') },
  { reference: PASSWORD },
);
suite.add(
  'setting',
  { python: ['dataframe', withSpark('return [(spark.conf.get("spark.sql.shuffle.partitions") == "1",)]')] },
  { vary: { 'spark.sql.shuffle.partitions': [1, 2, 3] } },
);
suite.add('null', { one: sql('SELECT NULL'), none: sql('SELECT 1 WHERE false') }, { expect: 'null.csv' });
suite.add('names', {
  a: sql('SELECT 1 lo, 9 hi'),
  b: sql('SELECT 1 hi, 9 lo'),
  c: sql('SELECT 1L lo, 9 hi'),
});

const EVERY_TYPE = `SELECT id, id % 2 = 0, tinyint(-1), id / 7, 1e22D * id, 1e-7D, double('NaN'), -0.0D, float(id / 3), 1.50BD * id,
  concat('it''s "\\\\\\n', 'Ω😀', repeat('x', int(id) * 5)), "'", X'27FF', string(X'FF'), DATE'0001-01-01' + int(id), NULL,
  timestamp_micros(id * 1500 - 9000), array(0.5D, NULL), map('b', 1.5D, 'a', id), struct(id, array('')) FROM range(0, 60, 1, 3)`;
suite.add('digest', { jvm: sql(EVERY_TYPE) }, { sink: 'discard', ordered: true });
// Sorting a column's lists takes the digest to Python, and this column has none.
suite.add(
  'digest-in-python',
  { python: sql(EVERY_TYPE) },
  { sink: 'discard', ordered: true, anyListOrder: [1] },
);
suite.add(
  'released',
  { sql: sql("SELECT * FROM VALUES (1, 'a', 0.5D), (2, NULL, 3D)") },
  { sink: 'discard' },
);
suite.add(
  'large',
  {
    up: sql('SELECT id DIV 2 AS k, id, rand() AS r FROM range(6) ORDER BY k, id'),
    down: sql('SELECT id DIV 2 AS k, id, now() AS r FROM range(6) ORDER BY k, id DESC'),
    rdd: ['rdd', `from pyspark.sql import Row\n${py('return [Row(k=n // 2, id=n, r=0) for n in range(6)]')}`],
  },
  { sink: 'discard', ordered: ['k'], ignore: ['r'] },
);

const udf = (body: string, how = '') =>
  withSpark(`def f(x):`, `    ${body}`, `return spark.range(1).select(F.udf(f, "long"${how})("id"))`);
suite.add('arrow', { udf: ['dataframe', udf('return x + 1', ', useArrow=True')] });
suite.add('cached', {
  udf: [
    'dataframe',
    `import functools\n@functools.lru_cache\ndef fib(n):\n    return n if n < 2 else fib(n - 1) + fib(n - 2)\n${udf('return fib(x + 10)')}`,
  ],
});
suite.add('worker', {
  chained: [
    'dataframe',
    withSpark(
      'def f(x):',
      '    try:',
      '        return {}["first"]',
      '    except KeyError as error:',
      '        raise ValueError("the last line") from error',
      'return spark.range(1).select(F.udf(f)("id"))',
    ),
  ],
  arrow: ['dataframe', udf('return 1 // int(x)', ', useArrow=True')],
});
suite.add(
  'overridden',
  {
    python: ['dataframe', withSpark('spark.conf.set("spark.sql.shuffle.partitions", "3")', 'return [(1,)]')],
    restored: [
      'dataframe',
      withSpark(
        'key = "spark.sql.shuffle.partitions"',
        'old = spark.conf.get(key)',
        'spark.sql(f"SET {key} = 3")',
        'spark.conf.set(key, old)',
        'return [(1,)]',
      ),
    ],
  },
  { vary: { 'spark.sql.shuffle.partitions': [3, 4] } },
);
suite.add('files', {
  python: [
    'rdd',
    `from pyspark import SparkFiles\n${py('return [(open(SparkFiles.get("extra.txt")).read(),)]')}`,
  ],
});
suite.add('placeholder', { sql: sql("SELECT '${day}' -- not ${this}") });

let ran: Ran;
beforeAll(async () => {
  const settings = [
    `spark.executorEnv.DB_PASS=${PASSWORD}`,
    'spark.files=lib/extra.txt',
    'spark.executor.memory=2g',
    'spark.serialiser=x',
  ];
  ran = await suite.run([...counts(1, 1, 1), ...settings.flatMap((one) => ['--conf', one])]);
});

const warning = (pattern: RegExp) => expect(ran.run.warnings).toContainEqual(expect.stringMatching(pattern));

test.each(Object.entries(SAME))('%s keeps its value', (id, [, , csv]) => {
  expect(ran.statuses(id)).toEqual({ a: 'ok', b: 'ok' });
  expect(ran.read(`answers/${id}.csv`).split('\n')[1]).toBe(csv);
});

test('a calendar interval can be discarded', () => {
  expect(ran.heading('discarded')).toBe('2 variants agree, 1 row');
});

test('text that is not UTF-8 is compared by its bytes', () => {
  expect(ran.cell('bytes', 'a').problem!.details).toEqual(['b  (["c4"])', 'a  (["c3"])']);
});

test.each(Object.entries(CAUSES))('a difference of %s names the key that settles it', (id, [, , , key]) => {
  expect(ran.cell(id, 'a')).toMatchObject({
    status: 'wrong-answer',
    problem: { remedy: expect.stringContaining(key) },
  });
  expect(ran.heading(`${id}-settled`)).toMatch(/^2 variants agree/);
});

test('deterministic: false leaves answers unchecked, and says so', () => {
  expect([ran.statuses('random'), ran.heading('random')]).toEqual([
    { a: 'ok', b: 'ok' },
    '2 answers unchecked',
  ]);
});

test('the reference is right against a majority, and one bad value of a setting marks only itself', () => {
  expect(ran.statuses('reference')).toEqual({ new: 'wrong-answer', newer: 'wrong-answer', [PASSWORD]: 'ok' });
  const cells = ran.run.cells.filter(({ query }) => query === 'setting');
  expect(cells.map(({ status }) => status)).toEqual(['wrong-answer', 'ok', 'ok']);
});

test('a lone null in an expect file is a row, and an answer of only nulls gets a warning', () => {
  expect(ran.statuses('null')).toEqual({ one: 'ok', none: 'wrong-answer' });
  warning(/answer of null holds only nulls/);
});

test('columns in another order, or of another type, get a warning', () => {
  warning(/in names, b has the columns hi, lo and a has lo, hi/);
  warning(/in names, c .* lo is bigint, not int/);
  warning(/in fields, b .* at is struct<lon:int,lat:int>, not struct<lat:int,lon:int>/);
});

test("the JVM's digest is Python's, for every type that it takes", () => {
  const [jvm, python] = [ran.cell('digest', 'jvm').answer!, ran.cell('digest-in-python', 'python').answer!];
  expect([jvm.rows, jvm.digest, jvm.floats!.restDigest]).toEqual([
    60,
    python.digest,
    python.floats!.restDigest,
  ]);
  expect(jvm.floats!.sums.map((sum, at) => (sum || 1) / (python.floats!.sums[at] || 1))).toEqual(
    python.floats!.sums.map(() => expect.closeTo(1, 9)),
  );
});

test('it is also the digest that format 1 stored', () => {
  expect(ran.cell('released', 'sql').answer!.digest).toBe('0fe39b2f569104555570b274bb135df4');
});

test('a large answer may be ordered by columns, and have some ignored', () => {
  expect(ran.heading('large')).toBe('3 variants agree, 6 rows');
  expect(ran.run.applications).toHaveLength(1);
});

test('a UDF can call a function of its file that is cached', () => {
  expect(ran.read('answers/cached.csv').split('\n')[1]).toBe('55');
});

test('an Arrow UDF runs with Arrow', () => {
  expect(ran.read(ran.cell('arrow', 'udf').plan!)).toContain('ArrowEvalPython');
});

test("an error in a Python worker shows its last line, and its place in the user's file", () => {
  expect(ran.cell('worker', 'chained').problem!.message).toMatch(/line 8: ValueError: the last line$/);
  expect(ran.cell('worker', 'arrow').problem!.message).toMatch(/line 5: ZeroDivisionError/);
});

test('a cell that overrides the setting which its label names is not applied', () => {
  const cells = ran.run.cells.filter(({ query }) => query === 'overridden');
  expect(cells.map(({ status }) => status)).toEqual(['ok', 'not-applied', 'ok', 'not-applied']);
});

test('a relative path in a setting starts where bench was started', () => {
  expect(ran.read('answers/files.csv')).toBe('_1\nfrom a relative path\n');
});

test('settings that do nothing, and placeholders, are warned of in results.json and the report', () => {
  warning(/spark\.executor\.memory does nothing on local/);
  warning(/spark\.serialiser\. Did you mean spark\.serializer\?/);
  warning(/placeholder_sql\.sql: \$\{day\} stays text/);
  expect(ran.run.warnings.filter((one) => one.includes('does not know'))).toHaveLength(1);
  expect(ran.read('report.html')).toContain('does nothing on local');
  expect(ran.run.environment.benchConf).toMatchObject({ 'spark.sql.session.timeZone': 'UTC' });
});

test("a password that is a word of bench's own files damages none of them", () => {
  expect(ran.cell('reference', PASSWORD).samples[0].metrics).toMatchObject({ tasks: 1, failedTasks: 0 });
  const job = join('jobs', ran.run.applications[0].id);
  expect(ran.read(join(job, 'steps.jsonl'))).toContain(`reference ${PASSWORD}`);
  expect(JSON.parse(ran.read(join(job, 'job.json'))).input.cells).toHaveProperty([`reference ${PASSWORD}`]);
  expect(ran.read(join(job, 'submit.sh'))).toContain('DB_PASS=*********(redacted)');
});
