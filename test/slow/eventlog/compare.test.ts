// Pairs of real applications that differ by one planted cause.
import { beforeAll, expect, test } from 'vitest';
import type { LogComparison } from '../../../src/eventlog/diff/logs.js';
import { bench } from '../../support/bench.js';
import { runApplications, type Applications } from '../../support/eventlog/run.js';

let apps: Applications;
let logs: string;

beforeAll(async () => {
  ({ found: apps, logs } = await runApplications('planted.py'));
});

async function compare(base: string, next: string) {
  const args = ['eventlog', apps[base]!.path, apps[next]!.path];
  const json: LogComparison = JSON.parse((await bench([...args, '--json'])).stdout);
  return { ...json, text: (await bench(args)).stdout.replace(/\s+/g, ' ') };
}

test.each([
  ['input', /reads 800,000 rows .*, not 200,000 rows .*, in Scan parquet of clicks/],
  ['join', /joins by SortMergeJoin, not BroadcastHashJoin, on item/],
  [
    'pruning',
    /reads 8 partitions with no partition filter, not 1 partition with the partition filter \(day = 3\)/,
  ],
  ['shuffle', /adds Exchange hashpartitioning\(id, 40\), which shuffles .* in 3,000,000 rows/],
  ['skew', /gives one task 96% of the rows, not 1\d%/],
  ['spill', /spills \d+ MB, not 0 B.*spark.memory.fraction is 0.04, and was 0.6/],
  ['executors', /has 1 executor with 1 core, not 2 executors with 2 cores/],
  ['failed-tasks', /has 1 failed task, not 0: ValueError: only the first time/],
  ['setting', /spark.sql.shuffle.partitions is 1000, and was 4/],
  ['files', /reads 800 files, not 2/],
  ['python-udf', /adds BatchEvalPython, a Python UDF of 3,000,000 rows/],
  ['added', /\(range\) is new/],
])('%s is the first cause named, and the first when the two are swapped', async (kind, message) => {
  const base = `${kind}-base` in apps ? `${kind}-base` : 'base';
  const { causes, text, queries } = await compare(base, kind);
  expect(causes[0]).toMatchObject({ kind, message: expect.stringMatching(message) });
  expect(causes[0]!.seconds).toBeGreaterThan(0);
  expect(text).toContain(`${kind}: ${causes[0]!.message}`);
  expect(queries.filter((pair) => !pair.base || !pair.new)).toHaveLength(kind === 'added' ? 1 : 0);
  expect(queries.filter(({ changes }) => changes.length > 0)).toHaveLength(1);

  const [undone] = (await compare(kind, base)).causes;
  expect(undone!.kind).toBe(kind === 'added' ? 'removed' : kind);
  expect(undone!.seconds).toBeLessThan(0);
});

test.each([
  ['base', 'unchanged'],
  ['unchanged', 'base'],
  // The first in its JVM, so it is far slower.
  ['base', 'warm-up'],
  ['base', 'slow-rows'],
  ['base', 'pause'],
])('%s and %s did the same work, so no cause is named', async (base, next) => {
  const { causes, queries, settings, text } = await compare(base, next);
  expect({ causes, settings, changes: queries.flatMap(({ changes }) => changes) }).toEqual({
    causes: [],
    settings: [],
    changes: [],
  });
  expect(queries.map((pair) => Boolean(pair.base && pair.new))).toEqual([true, true, true, true]);
  expect(text).toContain('Nothing in the logs explains the difference.');
  expect(text).toContain('this is no verdict');
});

test('a pause on the driver is placed there', async () => {
  const { difference } = await compare('base', 'pause');
  expect(difference.driverSeconds).toBeGreaterThan(4);
});

test('an application whose query failed is shown as failed, and not as the faster one', async () => {
  expect(apps.broken!.app).toMatchObject({
    status: 'failed',
    failure: expect.stringContaining('no such customer'),
  });
  const { difference, causes, text } = await compare('base', 'broken');
  expect(difference.seconds).toBeNull();
  expect(causes.map(({ kind }) => kind)).toEqual(['failed']);
  expect(text).toMatch(/^The new application failed.*Neither is faster/);
});

test('their folder is listed', async () => {
  const { applications } = JSON.parse((await bench(['eventlog', logs, '--json'])).stdout);
  expect(applications.map(({ name }: any) => name).sort()).toEqual(Object.keys(apps).sort());
});
