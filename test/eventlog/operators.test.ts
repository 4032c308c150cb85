import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/eventlog/analysis.js';
import { tableNameOf } from '../../src/eventlog/plan/tables.js';
import { replayLog } from '../../src/eventlog/read.js';
import { tableLines } from '../../src/report/columns.js';
import { operatorsTable, operatorTree } from '../../src/report/content/operators.js';
import { scratch } from '../support/bench.js';
import {
  appEnd,
  appStart,
  environment,
  executorAdded,
  executorRemoved,
  job,
  lines,
  logOf,
  op,
  query,
  scanOf,
  sqlEvent,
} from '../support/events.js';

const analysed = async (...events: (object | object[])[]) => analyse(await logOf(...events));

describe('operators', () => {
  const plan = op(
    'HashAggregate(keys=[id#1L], functions=[partial_sum(total#2)])',
    7,
    scanOf('shop/orders/day=3', 500),
  );

  test('have their figures, and name their stage', async () => {
    const { queries, stages } = await analysed(query(plan));
    expect(queries[0]!.operators).toMatchObject([
      { name: 'HashAggregate', depth: 0, rows: 7, stages: [0] },
      { name: 'Scan parquet', depth: 1, table: 'orders', rows: 500, files: 1, bytes: 5000 },
    ]);
    expect(stages[0]).toMatchObject({
      name: 'collect at /home/me/job.py:1',
      description: 'scan orders, partial aggregate',
    });
  });

  test('a metric that Spark did not record is absent, not 0', async () => {
    const old = {
      ...scanOf('t', 5),
      metrics: { 'number of files': 2, 'scan time total (min, med, max)': 30 },
    };
    const [scan] = (await analysed(query(old))).queries[0]!.operators;
    expect(JSON.parse(JSON.stringify(scan))).toMatchObject({ files: 2, ms: 30 });
    expect([scan!.rows, scan!.bytes]).toEqual([undefined, undefined]);
  });

  test("a limit's rows are not those of the shuffle inside it", async () => {
    const limit = {
      text: 'TakeOrderedAndProject(limit=9)',
      metrics: { 'shuffle records written': 0 },
      inputs: [plan],
    };
    expect((await analysed(query(limit))).queries[0]!.operators[0]!.rows).toBeUndefined();
  });

  test('a failed task adds nothing to them', async () => {
    const events: any[] = query(plan);
    events.splice(3, 0, { ...events[3], 'Task End Reason': { Reason: 'ExceptionFailure' } });
    expect((await analysed(events)).queries[0]!.operators[1]!.rows).toBe(500);
  });

  test('a log that another tool has rewritten gives the same', async () => {
    const text = lines(appStart(), query(plan, { tasks: [{ heapBytes: 5e8 }] }));
    const read = (log: string) => replayLog(scratch({ log }));
    expect(await read(text.replaceAll(/(?<!\\)":/g, '": '))).toEqual(await read(text));
  });

  test('a plan deeper than the call stack is read', async () => {
    const depth = 20_000;
    const deep = `${'{"nodeName":"Project","simpleString":"Project","children":['.repeat(depth)}${']}'.repeat(depth)}`;
    const start = lines(sqlEvent('SQLExecutionStart', 0, { sparkPlanInfo: 'deep' })).replace('"deep"', deep);
    const log = await replayLog(scratch({ log: lines(appStart()) + start + lines(job({ execution: 0 })) }), {
      plans: false,
    });
    expect(operatorTree(analyse(log).queries[0]!.operators).leftOut).toBe(depth - 500);
  });

  test('are drawn as a tree in which only a fork indents', async () => {
    const join = op(
      'Project',
      undefined,
      op('SortMergeJoin', 3, op('Filter', 20, op('Range', 1000)), op('Range', 4)),
    );
    const { operators } = (await analysed(query(join))).queries[0]!;
    expect(tableLines(operatorsTable(operatorTree(operators)))).toEqual([
      'stage   rows  operator',
      '    0         Project',
      '    0      3  SortMergeJoin',
      '    0     20  ├─ Filter',
      '    0  1,000  │  Range',
      '    0      4  └─ Range',
    ]);
  });

  test.each([
    ['Scan parquet spark_catalog.shop.orders', '', 'orders'],
    ['Scan csv ', 'InMemoryFileIndex(2 paths)[s3a://b/raw/clicks/2031/03/01/*.csv, s3a://b/raw/x]', 'clicks'],
    ['Scan json ', 'InMemoryFileIndex[file:/data/events.json.gz]', 'events'],
    ['BatchScan lake.shop.items', '', 'items'],
    ['Execute InsertIntoHadoopFsRelationCommand file:/out/visits/dt=2031-03-01, false', '', 'visits'],
    ['Scan ExistingRDD', '', undefined],
  ])('%s %s is of %s', (text, Location, table) => {
    const nodeName = text.startsWith('Execute') ? text.split(' file:')[0]! : text;
    expect(
      tableNameOf({ nodeName, simpleString: text, children: [], metadata: Location ? { Location } : {} }),
    ).toBe(table);
  });
});

test("a stage's skew shows at any size", async () => {
  const tasks = [10, 10, 10, 90].map((runMs) => ({ runMs, inputBytes: runMs === 90 ? 4000 : 1000 }));
  const { stages } = await analysed(job({ tasks }), job({ id: 1 }));
  expect(stages[0]!.skew.time).toBeCloseTo(9, 0);
  expect(stages[0]!.skew.bytes).toBeCloseTo(4, 0);
  expect(stages[1]!.skew).toEqual({});
});

describe('cost', () => {
  // The usual start has an executor of 2 cores from 1 s on.
  const hour = appEnd(3_601_000);

  test('a local driver is the one executor', async () => {
    const settings = environment({
      'spark.master': 'local[2]',
      'spark.driver.memory': '4g',
      'spark.executor.memory': '9g',
    });
    const log = await logOf(settings, job({ tasks: [{ runMs: 5000, heapBytes: 3e8 }] }), hour);
    expect(analyse(log, { coreHour: 0.05, gibHour: 0.01 }).cost).toEqual({
      coreSeconds: 7200,
      busyCoreSeconds: 5,
      memorySeconds: 4 * 3600,
      peakHeapBytes: 3e8,
      price: expect.closeTo(2 * 0.05 + 4 * 0.01, 9),
    });
  });

  test('on YARN, containers count for as long as they live, with their overhead', async () => {
    const settings = environment({
      'spark.master': 'yarn',
      'spark.submit.deployMode': 'cluster',
      'spark.executor.memory': '10240',
      'spark.memory.offHeap.enabled': 'true',
      'spark.memory.offHeap.size': '1073741824',
    });
    const { cost } = await analysed(
      settings,
      executorAdded('2', 1000, 4),
      executorRemoved('2', 101_000, 'idle'),
      hour,
    );
    expect(cost.coreSeconds).toBe(2 * 3600 + 4 * 100 + 3600);
    expect(cost.memorySeconds).toBe((10 + 1 + 1) * 3700 + (1 + 0.375) * 3600);
  });

  test.each([
    ['4.1.2', { 'spark.yarn.executor.memoryOverhead': '2048' }, 2],
    ['4.1.2', { 'spark.yarn.executor.memoryOverhead': '2048', 'spark.executor.memoryOverhead': '3g' }, 3],
    ['4.1.2', { 'spark.executor.minMemoryOverhead': '4g' }, 4],
    ['4.1.2', { 'spark.executor.minMemoryOverhead': '512' }, 1],
    ['3.5.1', { 'spark.executor.minMemoryOverhead': '4g' }, 1],
    ['4.1.2', { 'spark.kubernetes.memoryOverheadFactor': '0.4' }, 1],
    ['4.1.2', { 'spark.kubernetes.memoryOverheadFactor': '0.4', 'spark.master': 'k8s://host' }, 4],
    ['4.1.2', { 'spark.master': 'local', 'spark.driver.memory': String(10 * 2 ** 30) }, 0],
  ])('on Spark %s, %j adds %d GiB to a heap of 10', async (version, settings, overhead) => {
    const { cost } = await analysed(
      { Event: 'SparkListenerLogStart', 'Spark Version': version },
      environment({ 'spark.master': 'yarn', 'spark.executor.memory': '10g', ...settings }),
      hour,
    );
    expect(cost.memorySeconds).toBe((10 + overhead) * 3600);
  });

  test('what a log does not have is unknown, and has no price', async () => {
    const { cost } = analyse(await logOf(job(), hour), { gibHour: 1 });
    expect(JSON.parse(JSON.stringify(cost))).toEqual({ coreSeconds: 7200, busyCoreSeconds: 0.1 });
  });
});
