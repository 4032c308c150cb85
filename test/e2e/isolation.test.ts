import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readArrow } from '../../src/answer/arrow.js';
import { toText } from '../../src/answer/value.js';
import { openTarget } from '../../src/cluster/target.js';
import type { Step } from '../../src/driver/messages.js';
import { sparkDriver } from '../../src/driver/spark.js';
import { createRandom, shuffle } from '../../src/stats/random.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { bench, scratch, testContext } from '../support/bench.js';
import { counts, py, Queries, withSpark, type Ran } from '../support/queries.js';
import { workloadOf } from '../support/scripted.js';

/** A Python expression that looks at a kind of state, what it sees in a clean start, and what changes it. */
const STATE: Record<string, [look: string, clean: string, ...change: string[]]> = {
  setting: [
    'spark.conf.get("spark.sql.autoBroadcastJoinThreshold")',
    '10485760b',
    'spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "-1")',
  ],
  udf: ['one("SELECT initcap(\'ab\')")', 'Ab', 'spark.udf.register("initcap", lambda text: "mine")'],
  view: ['spark.catalog.tableExists("v")', 'false', 'spark.range(1).createTempView("v")'],
  global: ['spark.catalog.tableExists("global_temp.g")', 'false', 'spark.range(1).createGlobalTempView("g")'],
  variable: ['fails("SELECT session.x")', 'true', 'spark.sql("DECLARE x = 1")'],
  table: ['spark.catalog.tableExists("t")', 'false', 'spark.range(1).write.saveAsTable("t")'],
  qualified: ['fails("SELECT * FROM default.p")', 'true', 'spark.sql("CREATE VIEW default.p AS SELECT 1")'],
  function: ['fails("SELECT f(1)")', 'true', 'spark.sql("CREATE FUNCTION f(a INT) RETURN a")'],
  database: [
    '(spark.catalog.databaseExists("d"), spark.catalog.currentDatabase()[:10])',
    '[false,"sparkbench"]',
    'spark.sql("CREATE DATABASE d")',
    'spark.sql("USE d")',
  ],
  cache: ['spark.range(7).storageLevel.useMemory', 'false', 'spark.range(7).cache().count()'],
  hadoop: [
    'spark.sparkContext._jsc.hadoopConfiguration().get("io.file.buffer.size")',
    '65536',
    'spark.sparkContext._jsc.hadoopConfiguration().set("io.file.buffer.size", "512")',
  ],
  property: [
    'spark.sparkContext.getLocalProperty("mine")',
    '',
    'spark.sparkContext.setLocalProperty("mine", "x")',
  ],
  folder: ['os.listdir()', '[]', 'open("left", "w").close()', 'os.chdir("/")'],
  temporary: ['os.listdir(tempfile.gettempdir())', '[]', 'os.mkdir(tempfile.gettempdir() + "/left")'],
  environment: [
    '(os.environ.get("LEFT"), os.environ["TZ"])',
    '[null,"UTC"]',
    'os.environ.update(LEFT="x", TZ="EST")',
  ],
  path: ['"/left" in sys.path', 'false', 'sys.path.append("/left")'],
};

const HEAD = `import os, sys, tempfile
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
def one(sql):
    return spark.sql(sql).first()[0]
def fails(sql):
    try:
        spark.sql(sql)
    except Exception:
        return True
    return False
`;

test('whatever state cells leave, in whatever order, each gets the same answer and plan, with nothing compiled again', async () => {
  const looks = Object.values(STATE).map(([look]) => look);
  const workloads = {
    ...Object.fromEntries(
      Object.entries(STATE).map(([kind, [look, , ...change]]) => [
        kind,
        workloadOf('dataframe', HEAD + py(`seen = ${look}`, ...change, 'return [(seen,)]')),
      ]),
    ),
    all: workloadOf('dataframe', HEAD + py(`return [(${looks.join(', ')})]`)),
    join: workloadOf('sql', 'SELECT count(*) FROM range(9) a JOIN range(5) b USING (id)'),
    compiled: workloadOf(
      'dataframe',
      withSpark(
        'return [(spark._jvm.org.apache.spark.metrics.source.CodegenMetrics.METRIC_COMPILATION_TIME().getCount(),)]',
      ),
    ),
  };
  const context = testContext();
  const spark = await ensureSpark(undefined, context);
  const runtime = {
    spark,
    target: await openTarget({ sparks: [spark] }, context),
    conf: {},
    codeCache: 10_000,
  };
  const runDir = scratch();
  const driver = sparkDriver.forRun({
    runDir,
    runId: 'test',
    datasets: {},
    timeoutSeconds: 600,
    cold: false,
  });
  const application = await driver.open({ id: 'one', runtime, workloads, ownStartup: false }, context.signal);

  const random = createRandom(12);
  const cells = Object.keys(workloads).filter((cell) => cell !== 'compiled');
  const order = [1, 2, 3, 4].flatMap(() => [...shuffle(cells, random), 'compiled']);
  const seen: { cell: string; index: number; answer: string[] }[] = [];
  const steps = order.map((cell): Step => ({ cell, phase: 'sample', pass: 1, take: 'rows' }));
  for await (const execution of application.run(steps)) {
    if (execution.status !== 'finished') throw new Error(JSON.stringify(execution));
    const row = (await readArrow(join(runDir, 'jobs/one', execution.answer!.arrow!))).at(0)!;
    seen.push({ cell: execution.step.cell, index: execution.index, answer: row.map(toText) });
  }
  const { executions } = await application.close();

  const right: Record<string, string[]> = {
    ...Object.fromEntries(Object.entries(STATE).map(([kind, [, clean]]) => [kind, [clean]])),
    all: Object.values(STATE).map(([, clean]) => clean),
    join: ['5'],
  };
  expect(seen).toHaveLength(order.length);
  for (const cell of cells) {
    const own = seen.filter((one) => one.cell === cell);
    expect(
      own.map(({ answer }) => answer),
      cell,
    ).toEqual(Array(4).fill(right[cell]));
    expect(new Set(own.map(({ index }) => executions.get(index)!.plan)).size, cell).toBe(1);
  }
  expect(executions.get(order.lastIndexOf('join'))!.joins).toEqual(['BroadcastHashJoin']);
  const compiled = seen.filter(({ cell }) => cell === 'compiled').map(({ answer }) => Number(answer[0]));
  expect(compiled[0]).toBeGreaterThan(0);
  expect(compiled.slice(1)).toEqual(Array(3).fill(compiled[1]));
});

describe('cells that leave work or files behind', () => {
  const users = scratch({ 'precious/keep.txt': 'mine', 'folder/keep.txt': 'mine', 'part/keep.txt': 'mine' });
  const suite = new Queries(
    { 'orders.csv': 'id\n1\n2\n3\n' },
    { tables: { orders: { file: 'orders.csv' } } },
  );
  const csv = { format: 'csv' };
  const later = (first: string, then: string) =>
    `import builtins\n${py('key = params["key"]', 'again = hasattr(builtins, key)', 'setattr(builtins, key, 1)', `return ${then} if again else ${first}`)}`;
  const one: [string, string] = ['sql', 'SELECT 1'];
  suite.add('later', { lazy: ['rdd', later('[(1,)]', '[]')], sql: one }, { params: { key: 'a' } });
  suite.add(
    'discarded',
    { lazy: ['rdd', later('[(1,)]', '[(2,)]')], sql: one },
    { params: { key: 'b' }, sink: 'discard' },
  );
  suite.add('lone', { sql: ['sql', 'SELECT 1 AS id, rand() AS r'] });
  suite.add('untimed', {
    top: [
      'rdd',
      `from pyspark import SparkContext\nN = SparkContext.getOrCreate().range(1).count()\n${py('return [(N,)]')}`,
    ],
  });
  suite.add('lazy', {
    map: ['rdd', `import time\n${py('return [("k", (time.sleep(0.3) or x for x in [1]))]')}`],
  });
  const summed = 'spark.range(0, 10, 1, 3).rdd.map(lambda row: row.id).sum()';
  suite.add('jobs', {
    group: [
      'dataframe',
      withSpark('spark.sparkContext.setJobGroup("mine", "")', `return [(${summed},)]`),
      csv,
    ],
    pool: [
      'dataframe',
      withSpark(
        'from concurrent.futures import ThreadPoolExecutor',
        `return [(ThreadPoolExecutor(1).submit(lambda: ${summed}).result(),)]`,
      ),
      csv,
    ],
  });
  const stream = (end: string) =>
    withSpark(
      'rows = spark.readStream.format("rate-micro-batch").option("rowsPerBatch", 4).load().select("value")',
      `stream = rows.writeStream.format("memory").queryName("seen")${end}`,
      'return spark.table("seen")',
    );
  suite.add('stream', {
    awaited: ['dataframe', stream('.trigger(once=True).start().awaitTermination()'), csv],
    left: ['dataframe', stream('.start()'), csv],
  });
  suite.add('stray', {
    thread: [
      'rdd',
      `import threading, time\n${py('threading.Thread(target=time.sleep, args=(900,)).start()', 'return [(1,)]')}`,
    ],
    stop: ['dataframe', withSpark('spark.stop()', 'return [(1,)]'), csv],
    sql: one,
  });
  suite.add('writes', {
    one: ['sql', 'CREATE TABLE made USING parquet AS SELECT 1 AS n'],
    two: ['sql', 'CREATE TABLE made USING parquet AS SELECT 2 AS n'],
    python: ['dataframe', withSpark('spark.range(3).write.parquet("out")'), csv],
  });
  suite.add('receipts', {
    a: ['dataframe', withSpark('spark.range(3).write.parquet("out")', 'return [("done",)]'), csv],
    b: [
      'dataframe',
      withSpark(`spark.range(4).write.mode("append").csv("${users}/log")`, 'return [("done",)]'),
      csv,
    ],
  });
  const staged = (value: number) =>
    withSpark(
      `spark.sql("CREATE TABLE IF NOT EXISTS stage USING parquet AS SELECT ${value} v")`,
      'return spark.table("stage")',
    );
  suite.add('staged', {
    right: ['dataframe', staged(1), csv],
    wrong: ['dataframe', staged(9), csv],
    sql: one,
  });
  suite.add('inputs', {
    insert: ['sql', '/* a note */ INSERT INTO `Orders` VALUES (4)', csv],
    computed: ['sql', "INSERT INTO IDENTIFIER('ord' || 'ers') VALUES (4)", csv],
    writer: [
      'dataframe',
      py('t = tables["orders"]', 't.write.mode("overwrite").csv(t.inputFiles()[0])'),
      csv,
    ],
    original: [
      'dataframe',
      `import os\n${py('try:', '    tables["orders"].write.mode("overwrite").option("path", os.path.dirname(__file__)).save()', 'except Exception:', '    return [(3,)]')}`,
      csv,
    ],
    count: ['sql', 'SELECT count(*) FROM orders', csv],
  });
  suite.add('located', {
    python: [
      'dataframe',
      withSpark(
        `spark.sql("CREATE DATABASE theirs LOCATION '${users}/precious'")`,
        'spark.sql("CREATE TABLE moved (a STRING) USING text")',
        `spark.sql("ALTER TABLE moved SET LOCATION '${users}/folder'")`,
        'spark.sql("CREATE TABLE parted (a STRING, p INT) USING text PARTITIONED BY (p)")',
        `spark.sql("ALTER TABLE parted ADD PARTITION (p = 1) LOCATION '${users}/part'")`,
        `__import__("os").symlink("${users}/folder", "link")`,
        'return spark.table("moved")',
      ),
      csv,
    ],
  });
  suite.files['lib/by_name.py'] = 'N = 1';
  suite.add('loaded', {
    python: ['rdd', `import importlib\n${py('return [(importlib.import_module("lib.by_name").N,)]')}`],
  });
  for (const name of ['first', 'second']) {
    suite.files[`${name}/late.py`] = `NAME = "${name}"\n`;
    suite.files[`${name}/variant.py`] = withSpark(
      'def name(_):',
      '    import late',
      '    return (late.NAME,)',
      'return spark.sparkContext.range(1).map(name)',
    );
    suite.queries[name] = { variants: { rdd: { rdd: `${name}/variant.py` } } };
  }

  let ran: Ran;
  beforeAll(
    async () =>
      void (ran = await suite.run([...counts(1, 1, 1), '--seed', '1', '--allow-write', `${users}/log`])),
  );

  test('a later answer that differs from the first is wrong, and costs no other cell', () => {
    for (const id of ['later', 'discarded'])
      expect(ran.statuses(id)).toEqual({ lazy: 'wrong-answer', sql: 'ok' });
    expect(ran.cell('later', 'lazy').problem!.message).toContain('differs from itself: sample 1 of trial 1');
    expect(ran.heading('later')).not.toContain('agree');
  });

  test('a lone cell that differs from itself stays ok, with a warning that names the column', () => {
    expect(ran.cell('lone', 'sql')).toMatchObject({ status: 'ok', unchecked: 'varies' });
    expect(ran.run.warnings).toContainEqual(expect.stringMatching(/^lone sql: .*`ignore: \[r\]`/));
  });

  test('work outside run() is timed or named', () => {
    expect(ran.run.warnings).toContainEqual(
      expect.stringMatching(/^untimed top: .*count at untimed_top\.py:2/),
    );
    expect(ran.cell('lazy', 'map').samples[0].seconds).toBeGreaterThanOrEqual(0.3);
  });

  test("jobs count in any group or thread, a stream's too", () => {
    for (const variant of ['group', 'pool'])
      expect(ran.cell('jobs', variant)).toMatchObject({
        status: 'ok',
        samples: [{ metrics: { jobs: 1, tasks: 3 } }],
      });
    expect(ran.cell('stream', 'awaited')).toMatchObject({ status: 'ok', answer: { rows: 4 } });
    expect(ran.cell('stream', 'awaited').samples[0].metrics!.inputRecords).toBeGreaterThanOrEqual(4);
  });

  test('a stray thread or stream, or a call to stop, costs only that cell', () => {
    expect(ran.statuses('stray')).toEqual({ thread: 'failed', stop: 'failed', sql: 'ok' });
    expect(ran.cell('stray', 'thread').problem!.message).toContain('left a thread running');
    expect(ran.cell('stray', 'stop').problem!.message).toContain('stops Spark');
    expect(ran.cell('stream', 'left').problem!.message).toContain('left a stream running');
  });

  test('other tables differ, and a real write is never said to agree', () => {
    expect(ran.heading('writes')).toBe('they differ');
    expect(ran.heading('receipts')).toMatch(/^1 variant answered, 1 row, 1 answer unchecked/);
    expect(['a', 'b'].map((variant) => ran.cell('receipts', variant).writes)).toEqual(['scratch', 'outside']);
    expect(existsSync(join(users, 'log/_SUCCESS'))).toBe(true);
  });

  test('an answer that reads back what the cell wrote is checked', () => {
    expect(ran.statuses('staged')).toEqual({ right: 'ok', wrong: 'wrong-answer', sql: 'ok' });
    expect(ran.heading('staged')).toContain('2 variants agree');
  });

  test('a write to a declared table is refused, even if the variant catches the error', () => {
    for (const variant of ['insert', 'writer', 'original'])
      expect(ran.cell('inputs', variant).problem!.message).toContain(
        'writes to table orders, which is an input',
      );
    expect(ran.cell('inputs', 'computed').status).toBe('failed');
    expect(ran.read('answers/inputs.csv')).toBe('count(1)\n3\n');
    expect(readFileSync(join(ran.cwd, 'orders.csv'), 'utf8')).toBe('id\n1\n2\n3\n');
  });

  test("dropping what a cell made deletes none of the user's files", () => {
    expect(ran.statuses('located')).toEqual({ python: 'ok' });
    for (const name of ['precious', 'folder', 'part'])
      expect(readdirSync(join(users, name))).toEqual(['keep.txt']);
  });

  test('a file that is imported by a computed name is recorded for --resume', () => {
    expect(Object.keys(ran.run.resume!.imported!)).toEqual(['lib/by_name.py']);
  });

  test('two modules of one name each reach the executors of their own variant', () => {
    expect(['first', 'second'].map((id) => ran.read(`answers/${id}.csv`))).toEqual([
      '_1\nfirst\n',
      '_1\nsecond\n',
    ]);
  });
});

test("with no fence in the kernel, a shell's change to a declared table stops the run, and the table is prepared again", async () => {
  const suite = new Queries({ 't.csv': 'n\n1\n2\n' }, { tables: { t: { file: 't.csv' } } });
  const spoil = py(
    '__import__("os").system("printf 7 1<> " + tables["t"].inputFiles()[0].removeprefix("file://"))',
    'return [(3,)]',
  );
  suite.add('q', { spoil: ['dataframe', spoil, { format: 'csv' }] });
  const cwd = suite.write();
  const { exitCode, stderr } = await bench(['run', 'suite.yaml', '--smoke'], {
    cwd,
    env: { SPARKBENCH_KERNEL_FENCE: 'off' },
  });
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringMatching(/files of table t changed .* execution of q spoil/),
  ]);

  const tables = join(process.env.SPARKBENCH_HOME!, 'data/tables');
  const stored = () =>
    readdirSync(tables).map((digest) => readFileSync(join(tables, digest, 'table.csv'), 'utf8'));
  expect(stored()).not.toContain('7\n2\n');
  await bench(['data', 'describe', 'suite.yaml'], { cwd });
  expect(stored()).toContain('1\n2\n');
});
