import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism, loadavg } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { runTethered } from '../../src/base/process.js';
import type { Analysis } from '../../src/eventlog/analysis.js';
import { readEventLog } from '../../src/eventlog/read.js';
import { sampleEvidence } from '../../src/eventlog/sample.js';
import type { EventLog } from '../../src/eventlog/types.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { bench, scratch, testContext } from '../support/bench.js';
import { comparable, startHistoryServer } from '../support/history-server.js';

const CODECS = ['zstd', 'lz4', 'snappy', 'lzf'];
const apps: Record<string, Analysis & { path: string }> = {};
let server: Awaited<ReturnType<typeof startHistoryServer>> | undefined;
let faults: EventLog;
let overloaded = false;

beforeAll(async () => {
  const spark = await ensureSpark(undefined, testContext());
  const dir = scratch();
  const logFile = join(dir, 'spark.log');
  const watch = setInterval(() => (overloaded ||= loadavg()[0]! > 4 * availableParallelism()), 1000);
  const { code } = await runTethered(
    spark.submit,
    ['--driver-memory', '1g', packagePath('test/support/eventlog_apps.py'), dir],
    { cwd: dir, env: { ...spark.env, SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_DIRS: undefined }, logFile },
  ).finally(() => clearInterval(watch));
  expect(code, readFileSync(logFile, 'utf8').slice(-4000)).toBe(0);

  const logs = join(dir, 'logs');
  for (const name of readdirSync(logs).filter((entry) => !entry.startsWith('.'))) {
    const { stdout, stderr } = await bench(['eventlog', join(logs, name), '--json']);
    expect(stderr).not.toMatch(/warning|error/);
    const analysis: Analysis = JSON.parse(stdout);
    apps[analysis.app.name] = { ...analysis, path: join(logs, name) };
  }
  faults = await readEventLog(apps.faults!.path);
  server = await startHistoryServer(spark, logs);
});
afterAll(() => server?.stop());

function evidence(group: string) {
  const jobs = faults.jobsByGroup.get(group)!;
  const startMs = jobs[0]!.startMs;
  return sampleEvidence(faults, { jobs: group, startMs, seconds: (jobs.at(-1)!.endMs! - startMs) / 1000 });
}

describe('against the History Server', () => {
  test.each([...CODECS, 'healthy', 'faults'])('the %s log has the same stage metrics', async (name) => {
    const app = apps[name]!;
    expect(app.app.complete).toBe(true);
    expect(app.stages.length).toBeGreaterThan(1);
    expect(comparable(app)).toEqual(await server!.stages(app.app.id));
  });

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
    const log = await readEventLog(scratch({ cut: bytes.subarray(0, Math.floor(bytes.length * 0.7)) }));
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

  test('has the final plan, the same in every run', () => {
    const { plan } = evidence('first');
    expect(plan).toMatch(/^Discard\n {2}HashAggregate.*\n {4}AQEShuffleRead coalesced\n/);
    expect(plan).not.toMatch(/#\d|plan_id|Codegen|file:|View/);
    expect(evidence('a-second-and-longer-name').plan).toBe(plan);
  });
});
