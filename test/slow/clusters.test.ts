import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { homePath } from '../../src/base/paths.js';
import { bench, newHome, resultsIn, scratch } from '../support/bench.js';
import { clusterProcesses, clusterStatus, ok, TINY_ANSWER, tinySuite } from '../support/cluster.js';

const PATIENCE = { timeout: 300_000, interval: 1000 };

afterEach(async () => {
  await bench(['cluster', 'down']);
  expect(await clusterProcesses()).toEqual([]);
});

async function smoke(suite: string, flags: string[], env = {}) {
  const out = join(scratch(), 'run');
  await ok(['run', suite, '--smoke', '--out', out, ...flags], { env });
  const run = resultsIn(out);
  expect(new Set(run.cells.map((cell) => cell.status))).toEqual(new Set(['ok']));
  return {
    ...run,
    answer: (query: string) => readFileSync(join(out, `answers/${query}.csv`), 'utf8').replaceAll('\r', ''),
  };
}

test('standalone runs part1', async () => {
  await ok(['cluster', 'up', '--manager', 'standalone']);
  const part1 = await smoke('part1', ['--cluster', '--scale', '0.001']);
  expect([part1.cells.length, part1.environment.master]).toEqual([15, (await clusterStatus()).master]);
});

test('standalone gives another home the executors it asks for, and refuses another Spark', async () => {
  await ok(['cluster', 'up', '--manager', 'standalone']);
  const { master, webhdfs, env } = await clusterStatus();
  const flags = ['--master', master, '--hdfs', `${webhdfs}/other`, '--vary', 'executors=2'];
  const other = await smoke(tinySuite(), flags, {
    SPARKBENCH_HOME: newHome(),
    SPARK_LOCAL_IP: env.SPARK_LOCAL_IP,
  });
  expect([other.cells.map((cell) => cell.executors), other.answer('totals')]).toEqual([[2, 2], TINY_ANSWER]);

  const refused = await bench([
    'run',
    tinySuite(),
    '--cluster',
    '--spark',
    '3.5',
    '--out',
    join(scratch(), 'run'),
  ]);
  expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('cannot run Spark 3.5')]);
});

test('YARN runs Spark 3.5 beside 4 for another home, through --master and --hdfs', async () => {
  await ok(['cluster', 'up']);
  const { master, webhdfs, env } = await clusterStatus();
  const flags = ['--master', master, '--hdfs', webhdfs, '--vary', 'spark=3.5,4.1', '--vary', 'executors=1'];
  const run = await smoke(tinySuite(), flags, { ...env, SPARKBENCH_HOME: newHome() });
  expect([run.environment.storage, run.cells.length, run.answer('totals')]).toEqual(['hdfs', 4, TINY_ANSWER]);
});

test('status tells of a crash, and up recovers with the data', async () => {
  await ok(['cluster', 'up', '--manager', 'none']);
  await ok(['hdfs', 'put', join(scratch({ kept: 'text' }), 'kept'), '/', '--cluster']);
  const { daemons } = await clusterStatus();
  process.kill(daemons.NameNode, 'SIGKILL');
  const crashed = { running: false, problem: 'NameNode died', daemons: { DataNode: daemons.DataNode } };
  await vi.waitFor(async () => expect(await clusterStatus()).toMatchObject(crashed), PATIENCE);

  await ok(['cluster', 'up', '--manager', 'none']);
  expect(await clusterProcesses()).toHaveLength(2);
  expect(await ok(['hdfs', 'ls', '/', '--cluster'])).toContain('kept');
});

test('a failed start names its cause and leaves nothing running', async () => {
  const nameDir = homePath('cluster', 'hdfs', 'name');
  rmSync(nameDir, { recursive: true, force: true });
  mkdirSync(nameDir, { recursive: true });
  const { exitCode, stderr } = await bench(['cluster', 'up', '--manager', 'none']);
  rmSync(nameDir, { recursive: true });
  expect([exitCode, stderr]).toEqual([3, expect.stringMatching(/the NameNode stopped.*not formatted/)]);
  expect(await clusterProcesses()).toEqual([]);
});

test('a cluster started for one run is stopped even after kill -9 of that run', async () => {
  const run = bench(['run', tinySuite(), '--cluster', '--out', join(scratch(), 'run')]);
  await vi.waitUntil(async () => (await clusterStatus()).running, PATIENCE);
  run.kill('SIGKILL');
  await run;
  await vi.waitFor(async () => expect(await clusterProcesses()).toEqual([]), PATIENCE);
});

// The first task to run ends its own executor's JVM, which is the parent of the Python daemon.
const LOSES_AN_EXECUTOR = `import os, pathlib, subprocess
def run(tables, params):
    once = pathlib.Path(__file__).with_name("lost")
    def count(rows):
        if not once.exists():
            once.touch()
            os.kill(int(subprocess.check_output(["ps", "-o", "ppid=", "-p", str(os.getppid())])), 9)
        return [sum(1 for _ in rows)]
    return [(tables["t"].coalesce(1).mapPartitions(count).sum(),)]
`;

test('a sample that lost an executor is flagged, and its answer is still right', async () => {
  await ok(['cluster', 'up', '--manager', 'standalone']);
  const dir = scratch({
    'suite.yaml':
      '{ version: 1, name: s, tables: { t: { file: t.csv } }, queries: { q: { variants: { v: { rdd: v.py } } } } }',
    't.csv': 'n\n1\n2\n',
    'v.py': LOSES_AN_EXECUTOR,
  });
  const run = await smoke(dir, ['--cluster']);
  expect([run.cells[0]!.samples[0]!.flags, run.answer('q')]).toEqual([
    ['failed-tasks', 'lost-executor'],
    '_1\n2\n',
  ]);
});
