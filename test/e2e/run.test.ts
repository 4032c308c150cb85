import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { addSteps, readOutcomes } from '../../src/driver/job/exchange.js';
import type { Run } from '../../src/results/types.js';
import { bench, resultsIn, scratch } from '../support/bench.js';
import { counts, py, Queries } from '../support/queries.js';
import { filesHolding } from '../support/stored.js';

const ODD = `it's "\${env:HOME}" 100% Ω #1`;
const SECRET = 'correct-horse-battery';

const suite = new Queries(
  {
    'orders.csv': `id,shop,total\n${Array.from({ length: 1000 }, (_, id) => `${id},${id % 4},${id}.5\n`).join('')}`,
    'shops.csv': 'shop,name\n0,a\n1,b\n2,c\n3,"two\r\nlines"\n',
  },
  { tables: { orders: { file: 'orders.csv' }, shops: { file: 'shops.csv' } } },
);
const { files, add: query } = suite;

query('filter', {
  sql: ['sql', 'SELECT count(*) AS n FROM orders WHERE id >= 10;\n-- the end', { format: 'csv' }],
  rdd: ['rdd', py('return [(tables["orders"].filter(lambda row: int(row[0]) >= 10).count(),)]')],
  drifted: ['dataframe', py('return tables["orders"].where("id > 10").groupBy().count()')],
  typo: ['sql', 'SELECT count(*)\nFROM orders\nWHERE idd >= 10'],
  crash: ['rdd', py('rows = tables["orders"]', 'return rows.map(lambda row: (int(row[2]),))')],
});
query('scan', { sql: ['sql', 'SELECT id FROM orders WHERE id % 500 = 0', { format: 'csv' }] });
query('tie', { one: ['sql', 'SELECT 1'], two: ['sql', 'SELECT 2'] });
query('types', {
  sql: [
    'sql',
    `SELECT 9007199254740993L AS big, 12345678901234567890.12345 AS dec, 3.0D AS three, DATE'2020-02-29' AS day,
       TIMESTAMP'2020-01-01 10:00:00.5' AS at, double('NaN') AS nan, NULL AS nothing, X'00FF' AS bytes,
       array(0.1D + 0.2D, NULL) AS list, map('b', -1.5, 'a', 2) AS map, named_struct('x', 1, 'y', 'z') AS struct, true AS yes`,
  ],
  python: [
    'rdd',
    `from decimal import Decimal\n${py(
      'return [(2**53 + 1, Decimal("12345678901234567890.123450"), 3, "2020-02-29", "2020-01-01 10:00:00.5",',
      '         float("nan"), None, b"\\x00\\xff", [0.3, None], {"a": 2, "b": -1.5}, (1, "z"), True)]',
    )}`,
  ],
});
files['helper.py'] = 'def name(row):\n    return row[1]\n';
files['late.py'] = 'def same(value):\n    return value\n';
query(
  'text',
  {
    sql: [
      'sql',
      "SELECT name, :odd AS odd, '${env:HOME}' AS literal FROM shops WHERE shop = 3",
      { format: 'csv' },
    ],
    rdd: [
      'rdd',
      `import helper\n${py(
        'def shape(row):',
        '    import late',
        '    return late.same(helper.name(row)), params["odd"], "${env:HOME}"',
        'return tables["shops"].filter(lambda row: row[0] == "3").map(shape)',
      )}`,
    ],
  },
  { params: { odd: 'x' } },
);
files['order.csv'] = 'shop\n3\n2\n1\n0\n';
query(
  'order',
  {
    down: ['sql', 'SELECT shop FROM shops ORDER BY 1 DESC'],
    up: ['sql', 'SELECT shop FROM shops ORDER BY 1'],
  },
  { ordered: true, expect: 'order.csv' },
);
query('loose', { a: ['sql', 'SELECT 100.0D'], b: ['sql', 'SELECT 100.5D'] }, { tolerance: 0.01 });
query('empty', { sql: ['sql', 'SELECT shop FROM shops WHERE shop < 0'] });
query('conf', {
  sql: [
    'dataframe',
    py('return [(tables["shops"].sparkSession.conf.get("spark.sql.shuffle.partitions"),)]'),
    { conf: { 'spark.sql.shuffle.partitions': 7, 'spark.sql.adaptive.enabeld': true } },
  ],
});
query(
  'large',
  {
    sql: ['sql', 'SELECT id, total * 0.1D * 3 FROM orders'],
    rdd: [
      'rdd',
      py('return tables["orders"].map(lambda row: (int(row[0]), float(row[2]) * 0.30000000000001))'),
    ],
    off: ['sql', 'SELECT id, IF(id = 7, 0, total * 0.1D * 3) AS amount FROM orders'],
  },
  { sink: 'discard' },
);
query('pruned', { sql: ['sql', 'SELECT id, total FROM orders'] }, { sink: 'discard' });
query(
  'hint',
  {
    cte: [
      'sql',
      'WITH s AS (SELECT shop FROM shops) SELECT count(*) FROM orders o JOIN s ON o.shop = s.shop',
    ],
    // The other join does use the hinted operator, which must not count.
    other: [
      'sql',
      'SELECT /*+ MERGE(b) */ count(*) FROM orders o JOIN shops b ON o.shop = b.shop JOIN shops s ON s.shop < 1 + 0 * o.id',
    ],
  },
  { vary: { 'hint.s': ['merge'] }, sink: 'discard' },
);
query('join', {
  sql: ['sql', 'SELECT count(*) FROM orders JOIN shops USING (shop)', { join: 'SortMergeJoin' }],
});
query('app', {
  whole: [
    'submit',
    'import sys\nfrom pyspark import SparkContext\nSparkContext("local[1]").range(9, numSlices=int(sys.argv[1])).count()\n',
    { args: ['3'] },
  ],
  swallowed: [
    'submit',
    'from pyspark import SparkContext\ntry:\n    SparkContext().range(1).map(lambda n: 1 // n).count()\nexcept Exception:\n    pass\n',
  ],
});

describe('one run of a suite with every kind of cell', () => {
  let run: Run;
  let dir: string;
  let ended: Awaited<ReturnType<typeof bench>>;
  const cell = (id: string, variant: string) =>
    run.cells.find((one) => one.query === id && one.variant === variant)!;
  const statuses = (id: string) =>
    Object.fromEntries(run.cells.filter((one) => one.query === id).map((one) => [one.variant, one.status]));
  const read = (path: string) => readFileSync(join(dir, path), 'utf8');

  beforeAll(async () => {
    const cwd = suite.write(ODD);
    dir = join(cwd, 'run');
    ended = await bench([
      ...['run', join(cwd, 'suite.yaml'), '--out', dir, ...counts(1, 1, 1)],
      ...['--param', `odd=${ODD}`, '--conf', `spark.hadoop.db.password=${SECRET}`],
    ]);
    expect(ended.exitCode, ended.stderr).toBe(1);
    run = resultsIn(dir);
  });

  test('a changed filter is a wrong answer, shown by its rows, and the others go on', () => {
    expect(statuses('filter')).toEqual({
      sql: 'ok',
      rdd: 'ok',
      drifted: 'wrong-answer',
      typo: 'failed',
      crash: 'failed',
    });
    expect(cell('filter', 'drifted').problem!.details).toEqual([
      'drifted  (989)',
      expect.stringMatching(/^(sql|rdd) +\(990\)$/),
    ]);
    expect(ended.stdout).toMatch(/drifted +\(989\)/);
    expect(read('answers/filter.csv')).toBe('n\n990\n');
    expect(run.status).toBe('complete');
  });

  test("an error names the line in the user's file, and its trace stays in the log", () => {
    expect(cell('filter', 'typo').problem!.message).toMatch(/filter_typo\.sql, line 3: .*`idd`/);
    const { message, log } = cell('filter', 'crash').problem!;
    expect(message).toMatch(/filter_crash\.py, line 3: ValueError: invalid literal for int/);
    expect(read(log!)).toContain('at org.apache.spark');
    expect(`${ended.stdout}${ended.stderr}`).not.toMatch(/at org\.apache|Traceback/);
  });

  test("a sample has its own work and nobody else's", () => {
    const [{ metrics, seconds }] = cell('scan', 'sql').samples as any;
    // One small file is one task, and Spark counts CSV records after its pushed-down filters, of which this has none.
    expect(metrics).toMatchObject({ inputRecords: 1000, tasks: 1, jobs: 1, shuffleWriteBytes: 0 });
    expect(metrics.jobMs).toBeLessThan(seconds * 1000);
    expect(cell('filter', 'rdd').samples[0]!.metrics!.inputRecords).toBe(1000);
  });

  test('with no majority, every answer is marked', () => {
    expect(statuses('tie')).toEqual({ one: 'wrong-answer', two: 'wrong-answer' });
  });

  test('every type keeps its value between SQL and Python', () => {
    expect(statuses('types')).toEqual({ sql: 'ok', python: 'ok' });
    expect(read('answers/types.csv').split('\n')[1]).toBe(
      '9007199254740993,12345678901234567890.12345,3,2020-02-29,2020-01-01 10:00:00.5,NaN,,00ff,' +
        '"[0.30000000000000004,null]","{""a"":2,""b"":-1.5}","{""x"":1,""y"":""z""}",true',
    );
  });

  test('text stays text, and modules beside a variant reach the executors', () => {
    expect(statuses('text')).toEqual({ sql: 'ok', rdd: 'ok' });
    expect(read('answers/text.csv')).toBe(
      `name,odd,literal\n"two\nlines","${ODD.replaceAll('"', '""')}",\${env:HOME}\n`,
    );
    expect(readdirSync(join(dir, '..'))).not.toContain('__pycache__');
    expect(readdirSync(join(dir, '../..'))).toEqual([ODD]);
  });

  test('expect, ordered and tolerance decide what is right, and an empty answer is warned of', () => {
    expect(statuses('order')).toEqual({ down: 'ok', up: 'wrong-answer' });
    expect(statuses('loose')).toEqual({ a: 'ok', b: 'ok' });
    expect(ended.stderr).toContain('the answer of empty is empty');
  });

  test("a variant's settings apply, and a misspelt one is warned of", () => {
    expect(read('answers/conf.csv')).toBe('_1\n7\n');
    expect(ended.stderr).toContain('Did you mean spark.sql.adaptive.enabled?');
  });

  test('large answers are compared on the executors, with tolerance', () => {
    expect(cell('large', 'sql').answer!.digest).not.toBe(cell('large', 'rdd').answer!.digest);
    expect(statuses('large')).toEqual({ sql: 'ok', rdd: 'ok', off: 'wrong-answer' });
    expect(cell('large', 'off').problem!.details).toEqual([
      'rows by id, from sql to off: 0 added, 0 removed, 1 changed in amount',
      '     (id, amount)',
      'off  (7,  0)',
      'sql  (7,  2.25)',
    ]);
    expect(cell('large', 'sql').answer).toMatchObject({ rows: 1000 });
    expect(cell('large', 'sql').answer!.file).toBeUndefined();
  });

  test('the discard sink reads every row and column', () => {
    expect(cell('pruned', 'sql').samples[0]!.metrics!.inputRecords).toBe(1000);
    expect(read(cell('pruned', 'sql').plan!)).toMatch(/Scan parquet \[id, ?total\]/);
  });

  test('a hint is checked on its own join, and a stated join on the final plan', () => {
    expect(cell('hint', 'cte')).toMatchObject({ status: 'ok', joins: ['SortMergeJoin'] });
    expect(cell('hint', 'other')).toMatchObject({
      status: 'not-applied',
      joins: expect.arrayContaining(['SortMergeJoin']),
    });
    expect(cell('join', 'sql')).toMatchObject({ status: 'not-applied', joins: ['BroadcastHashJoin'] });
  });

  test('a submit variant is timed whole, with its answer unchecked', () => {
    expect(cell('app', 'whole')).toMatchObject({
      status: 'ok',
      samples: [{ metrics: { tasks: 3 }, startupSeconds: expect.any(Number) }],
    });
    expect(cell('app', 'whole').answer).toBeUndefined();
  });

  test('an application fails if its last job did, and one that sets its own master is warned of', () => {
    expect(cell('app', 'swallowed')).toMatchObject({
      status: 'failed',
      problem: { message: expect.stringMatching(/last job failed: ZeroDivisionError/) },
    });
    expect(cell('app', 'whole').warnings).toEqual([
      expect.stringContaining('ran on local[1] and not on local[*]'),
    ]);
  });

  test('no secret is anywhere in the run folder', async () => {
    expect(await filesHolding(dir, new RegExp(SECRET))).toEqual([]);
    expect(await filesHolding(join(dir, 'eventlogs'), /db\.password/)).not.toEqual([]);
  });

  test('every event log is compressed', async () => {
    const logs = await filesHolding(dir, /^\{"Event":"SparkListenerLogStart"/);
    expect(logs).not.toEqual([]);
    expect(logs.filter((name) => !/\.zstd(\.inprogress)?$/.test(name))).toEqual([]);
  });

  test('a job can be submitted again by hand, from a folder that has moved', async () => {
    const moved = join(scratch(), 'moved');
    cpSync(dir, moved, { recursive: true });
    const jobs = readdirSync(join(moved, 'jobs')).map((id) => join(moved, 'jobs', id));
    const jobIn = (folder: string) => JSON.parse(readFileSync(join(folder, 'job.json'), 'utf8'));
    const folder = jobs.find((one) => jobIn(one).input.cells?.['scan sql'])!;
    for (const file of ['steps.jsonl', 'outcome.jsonl']) rmSync(join(folder, file));
    await addSteps(folder, [{ cell: 'scan sql', phase: 'sample', pass: 1, take: 'rows' }]);

    await execa(join(folder, 'submit.sh'));
    // The ids 0 and 500.
    expect(await readOutcomes(folder)).toContainEqual(
      expect.objectContaining({ type: 'finished', answer: expect.objectContaining({ rows: 2 }) }),
    );
  });

  test('the folder is never overwritten', async () => {
    const before = read('results.json');
    expect(await bench(['run', 'part1', '--out', dir])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('already holds a run'),
    });
    expect(read('results.json')).toBe(before);
  });
});
