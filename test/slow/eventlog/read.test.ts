import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism, loadavg } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { replayLog } from '../../../src/eventlog/read.js';
import { sampleEvidence } from '../../../src/eventlog/sample.js';
import type { EventLog } from '../../../src/eventlog/types.js';
import { scratch } from '../../support/bench.js';
import { comparable, startHistoryServer } from '../../support/eventlog/history-server.js';
import { runApplications, type Applications } from '../../support/eventlog/run.js';
import { compareSqlMetrics } from '../../support/eventlog/sql-metrics.js';

const CODECS = ['zstd', 'lz4', 'snappy', 'lzf'];
let apps: Applications = {};
let server: Awaited<ReturnType<typeof startHistoryServer>> | undefined;
let faults: EventLog;
let operators: EventLog;
let overloaded = false;

beforeAll(async () => {
  const watch = setInterval(() => (overloaded ||= loadavg()[0]! > 4 * availableParallelism()), 1000);
  const { spark, logs, found } = await runApplications('faults.py', 'operators.py').finally(() =>
    clearInterval(watch),
  );
  apps = found;
  faults = await replayLog(apps.faults!.path);
  operators = await replayLog(apps.operators!.path);
  server = await startHistoryServer(spark, logs);
});
afterAll(() => server?.stop());

function evidence(group: string, log = faults) {
  const jobs = log.jobsByGroup.get(group)!;
  const startMs = jobs[0]!.startMs;
  return sampleEvidence(log, { jobs: group, startMs, seconds: (jobs.at(-1)!.endMs! - startMs) / 1000 });
}

describe('against the History Server', () => {
  test.each([...CODECS, 'healthy', 'faults'])('the %s log has the same stage metrics', async (name) => {
    const app = apps[name]!;
    expect(app.app.complete).toBe(true);
    expect(app.stages.length).toBeGreaterThan(1);
    expect(comparable(app)).toEqual(await server!.stages(app.app.id));
  });

  test.each([...CODECS, 'healthy', 'faults', 'operators'])(
    'the %s log has the same operator metrics',
    async (name) => {
      const { path, app } = apps[name]!;
      const { compared, differences } = compareSqlMetrics(
        await replayLog(path),
        await server!.executions(app.id),
      );
      expect(differences).toEqual([]);
      expect(compared).toBeGreaterThan(10);
    },
  );

  test.each(CODECS)('the %s log holds a retried stage, and failed and killed tasks', (codec) => {
    const { stages, metrics } = apps[codec]!;
    expect(stages.some(({ attempt }) => attempt > 0)).toBe(true);
    expect(metrics.failedTasks).toBeGreaterThanOrEqual(2);
    expect(metrics.killedTasks).toBe(2);
  });
});

describe('codecs', () => {
  const parts = (codec: string) => {
    const { path } = apps[codec]!;
    if (codec !== 'zstd') return [path];
    return readdirSync(path)
      .filter((name) => name.startsWith('events_'))
      .map((name) => join(path, name));
  };

  test('the zstd log has rolled over', () => expect(parts('zstd').length).toBeGreaterThan(1));

  test.each(CODECS)('a %s log that is cut short gives the stages that it still holds', async (codec) => {
    const file = parts(codec)[0]!;
    expect(file.endsWith(`.${codec}`)).toBe(true);
    const bytes = readFileSync(file);
    const log = await replayLog(scratch({ cut: bytes.subarray(0, Math.floor(bytes.length * 0.7)) }));
    expect(log.app).toMatchObject({ name: codec, complete: false });
    expect(log.stages[0]!.metrics).toEqual(apps[codec]!.stages[0]!.metrics);
  });
});

describe('findings', () => {
  test.each([
    ['skew', /One task of stage \d+ ran for/],
    ['spill', /spilled [\d.]+ MB to disk/],
    ['gc-pressure', /Garbage collection took/],
    ['tiny-tasks', /ran 250 tasks/],
    ['small-files', /read 120 files/],
    ['idle-cores', /Cores were idle/],
    ['failed-tasks', /1 of 3 tasks failed.*ValueError: only the first time/],
    ['outside-jvm', /stages that run Python/],
    ['schema-inference', /read [\d.]+ MB only to infer a schema/],
  ])('%s fires on a job built to have it', (kind, message) => {
    expect(evidence(kind).findings).toContainEqual(
      expect.objectContaining({ kind, message: expect.stringMatching(message) }),
    );
  });

  test.each([
    [
      'missed-broadcast',
      /^SortMergeJoin on key, in stage \d+, shuffled \d+ MB to meet a side of only \d+ kB/,
    ],
    ['multiplying-join', /gave 100,000,000 rows from 100,000 and 100,000/],
    [
      'cross-join',
      /^BroadcastNestedLoopJoin.* paired 20,000 rows with each of 1,000, and gave 20,000,000 rows/,
    ],
    ['full-scan', /^Scan parquet of facts read all 20 partitions/],
    ['python-udf', /^BatchEvalPython ran Python for 1,200,000 rows/],
    ['large-broadcast', /^A BroadcastExchange sent \d+ MB/],
  ])('%s fires on a query built to have it', (kind, message) => {
    expect(evidence(kind, operators).findings).toContainEqual(
      expect.objectContaining({ kind, message: expect.stringMatching(message) }),
    );
  });

  test('a small cross join with a small UDF is no finding', () => {
    const { findings, plan } = evidence('small', operators);
    expect(plan).toMatch(/BatchEvalPython[^]*BroadcastNestedLoopJoin/);
    expect(findings.filter(({ kind }) => kind !== 'outside-jvm')).toEqual([]);
  });

  test('memory-limit fires on a heap that is nearly full', () => {
    expect(apps.memory!.findings.map(({ kind }) => kind)).toContain('memory-limit');
    expect(apps.memory!.cost.peakHeapBytes).toBeGreaterThan(0.9 * 2 ** 30);
  });

  test('a task that only waits is told apart from Python', () => {
    expect(evidence('idle-cores').findings.map(({ message }) => message)).toContainEqual(
      expect.stringContaining('waiting for I/O'),
    );
  });

  test('reading text, writing CSV and declaring a schema are not inference', () => {
    expect(evidence('declared-schema').findings.map(({ kind }) => kind)).not.toContain('schema-inference');
  });

  test('a healthy application has none', () => {
    // On a machine that is far overloaded, its tasks truly are waiting for a core.
    const findings = apps.healthy!.findings.filter(
      ({ message }) => !(overloaded && /for a core/.test(message)),
    );
    expect(findings).toEqual([]);
  });
});

describe("a sample's evidence", () => {
  test('includes its broadcast and its subquery', () => {
    expect(faults.jobs.filter(({ group }) => group === undefined)).toEqual([]);
    // The table twice, and the range that is broadcast.
    expect(evidence('first')).toMatchObject({
      metrics: { inputRecords: 5000 + 5000 + 10 },
      joins: ['BroadcastHashJoin'],
      executors: 1,
    });
  });

  test('names each stage by what it does', () => {
    expect(
      evidence('missed-broadcast', operators)
        .stages.map(({ description }) => description)
        .sort(),
    ).toEqual(['range', 'scan facts', 'sort-merge join']);
  });

  test('counts the rows of each action, where two share one plan', () => {
    const scans = evidence('twice', operators).operators!.filter(({ table }) => table === 'facts');
    expect(scans.map(({ rows }) => rows)).toEqual([150_000, 150_000]);
  });

  test('has the final plan, the same in every run', () => {
    const { plan } = evidence('first');
    expect(plan).toMatch(/^Discard\n {2}HashAggregate.*\n {4}AQEShuffleRead coalesced\n/);
    expect(plan).not.toMatch(/#\d|plan_id|Codegen|file:|View/);
    expect(evidence('a-second-and-longer-name').plan).toBe(plan);
  });
});
