import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { homePath } from '../../src/base/paths.js';
import { bench, newHome, resultsIn, scratch } from '../support/bench.js';
import { clusterProcesses, clusterStatus, ok, TINY_ANSWER, tinySuite } from '../support/cluster.js';
import { closedOrigin } from '../support/proxy.js';
import { counts, py, Queries, withSpark } from '../support/queries.js';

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
const LOSES_AN_EXECUTOR = `import os, subprocess
from pyspark import TaskContext
def run(tables, params):
    def count(rows):
        if TaskContext.get().attemptNumber() == 0:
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

test('a DataNode that dies in mid-run is exit 3, and the run resumes with nothing lost', async () => {
  await ok(['cluster', 'up', '--manager', 'none']);
  const { daemons } = await clusterStatus();
  // The third execution waits, so that the DataNode dies at a known point.
  const counting = py(
    'here = pathlib.Path(__file__).parent',
    'with (here / "executions").open("a") as file:',
    '    file.write("x")',
    'while (here / "executions").read_text() == "xxx" and not (here / "killed").exists():',
    '    time.sleep(0.1)',
    'return [(tables["t"].count(),)]',
  );
  const suite = new Queries({ 't.csv': 'n\n1\n2\n', executions: '' }, { tables: { t: { file: 't.csv' } } });
  suite.add('q', { rdd: ['rdd', `import pathlib, time\n${counting}`] });
  const cwd = suite.write();
  const running = bench(
    ['run', 'suite.yaml', '--cluster', '--out', 'run', '--allow-write', 'executions', ...counts(1, 0, 4)],
    { cwd },
  );
  await vi.waitUntil(() => readFileSync(join(cwd, 'executions'), 'utf8') === 'xxx', PATIENCE);
  process.kill(daemons.DataNode, 'SIGKILL');
  writeFileSync(join(cwd, 'killed'), '');

  const { exitCode, stderr } = await running;
  expect([exitCode, stderr]).toEqual([3, expect.stringMatching(/--resume[^]*DataNode is not running/)]);
  const [stopped] = resultsIn(join(cwd, 'run')).cells;
  expect([stopped.status, stopped.samples.length]).toEqual(['pending', 2]);

  await ok(['cluster', 'up', '--manager', 'none']);
  await ok(['run', '--resume', 'run'], { cwd });
  const [cell] = resultsIn(join(cwd, 'run')).cells;
  expect([cell.status, cell.samples.length, cell.samples.slice(0, 2)]).toEqual(['ok', 4, stopped.samples]);
  expect(readFileSync(join(cwd, 'run/answers/q.csv'), 'utf8')).toBe('_1\n2\n');
});

test("on YARN, labels hold against the user's own configuration and code", async () => {
  const elsewhere = new URL(await closedOrigin()).host;
  const property = `<property><name>yarn.resourcemanager.address</name><value>${elsewhere}</value></property>`;
  const conf = scratch({ 'yarn-site.xml': `<configuration>${property}</configuration>` });
  writeFileSync(join(conf, 'spark-env.sh'), `export HADOOP_CONF_DIR=${conf}\n`);
  const suite = new Queries();
  suite.add('master', {
    own: ['submit', 'from pyspark import SparkContext\nSparkContext("local[1]").range(1).count()'],
  });
  suite.add(
    'staged',
    {
      table: [
        'dataframe',
        withSpark('spark.range(3).write.mode("append").saveAsTable("t")', 'return spark.table("t")'),
      ],
      rdd: ['rdd', py('return [(0,), (1,), (2,)]')],
    },
    { sink: 'discard' },
  );
  await ok(['cluster', 'up']);
  const flags = [
    '--cluster',
    '--vary',
    'executors=1',
    '--conf',
    'spark.executor.instances=2',
    ...counts(1, 1, 1),
  ];
  const ran = await suite.run(flags, { env: { SPARK_CONF_DIR: conf } });

  expect(ran.cell('master', 'own')).toMatchObject({
    status: 'not-applied',
    problem: { message: expect.stringContaining('local[1]') },
  });
  expect([ran.heading('staged'), ran.cell('staged', 'table').executors]).toEqual([
    '2 variants agree, 3 rows; not compared: table t (only in table)',
    1,
  ]);
  expect(await ok(['hdfs', 'ls', `/user/${userInfo().username}/sparkbench`, '--cluster'])).not.toContain(
    'scratch',
  );
});
