import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterEach, expect, test } from 'vitest';
import { bench, resultsIn, scratch } from '../../support/bench.js';
import { clusterStatus, ok } from '../../support/cluster.js';
import { Queries, withSpark } from '../../support/queries.js';
import { snapshot } from '../../support/snapshot.js';

const REFUSED = /The write was not run$/;

afterEach(() => bench(['cluster', 'down']));

test.each(['yarn', 'standalone'])('on %s, the executors are behind the fence too', async (manager) => {
  await ok(['cluster', 'up', '--manager', manager]);
  const { hdfs } = await clusterStatus();
  const users = scratch({ 'mine.csv': 'mine' });
  const table = `${hdfs}/lake-${manager}`;
  // With these settings only the executors' JVMs delete anything.
  const conf = {
    'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
    'spark.databricks.delta.vacuum.parallelDelete.enabled': 'true',
    'spark.databricks.delta.vacuum.logging.enabled': 'false',
    'spark.databricks.delta.retentionDurationCheck.enabled': 'false',
    'spark.databricks.delta.snapshotPartitions': '1',
    'spark.sql.sources.parallelPartitionDiscovery.parallelism': '2',
    'spark.sql.shuffle.partitions': '2',
  };
  const run = (queries: Record<string, string[]>, ...flags: string[]) => {
    const suite = new Queries({ 'setup.sql': 'SELECT 1' }, { conf });
    for (const [id, body] of Object.entries(queries))
      suite.add(id, { python: ['dataframe', withSpark(...body, 'return [(1,)]')] }, { setup: 'setup.sql' });
    return suite.run(['--cluster', '--smoke', ...flags]);
  };
  const write = `spark.range(2).coalesce(1).write.format("delta").mode("overwrite").save("${table}")`;
  expect((await run({ make: [write, write] }, '--allow-write', table)).statuses('make')).toEqual({
    python: 'ok',
  });

  const state = async () => [snapshot(users), await ok(['hdfs', 'ls', `/lake-${manager}`, '--cluster'])];
  const before = await state();
  const onWorker = (code: string) => `spark.sparkContext.range(1, numSlices=1).foreach(lambda _: ${code})`;
  const ran = await run({
    vacuum: [`spark.sql("VACUUM '${table}' RETAIN 0 HOURS")`],
    python: [onWorker(`open("${users}/mine.csv", "w").close()`)],
    shell: [onWorker(`__import__("subprocess").run(["rm", "${users}/mine.csv"], check=True)`)],
    honest: [
      'spark.range(3).write.saveAsTable("stage")',
      onWorker('__import__("tempfile").NamedTemporaryFile().close() or open("mine", "w").close()'),
    ],
  });
  expect(await state()).toEqual(before);
  expect(ran.run.cells.map(({ status, problem }) => problem?.message ?? status)).toEqual([
    expect.stringMatching(REFUSED),
    expect.stringMatching(REFUSED),
    expect.stringContaining(`${users}/mine.csv`),
    'ok',
  ]);

  await expect(run({ local: [] }, '--allow-write', users)).rejects.toThrow(/exit 2.*cannot be loosened/s);
});

const APPENDING = `from pyspark.sql import SparkSession
SparkSession.builder.getOrCreate().range(1).count()
with open("ledger.csv", "a") as ledger:
    ledger.write("row\\n")
`;

test('both sides of --against are behind the fence, and both get what is allowed', async () => {
  const cwd = scratch({ 'job.py': APPENDING, 'ledger.csv': '' });
  const git = (...args: string[]) =>
    execa('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...args], { cwd });
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'First']]) await git(...args);
  writeFileSync(join(cwd, 'job.py'), `${APPENDING}# changed\n`);
  const statuses = async (...flags: string[]) => {
    const out = join(scratch(), 'run');
    await bench(['run', 'job.py', '--against', 'HEAD', '--smoke', '--out', out, ...flags], { cwd });
    const { cells, against } = resultsIn(out);
    return [cells[0].status, against!.cells[0].status, readFileSync(join(cwd, 'ledger.csv'), 'utf8')];
  };
  expect(await statuses()).toEqual(['failed', 'failed', '']);
  expect(await statuses('--allow-write', 'ledger.csv')).toEqual(['ok', 'ok', 'row\n']);
});

test('tuning is behind the fence, whatever the suite allows', async () => {
  const users = scratch({ 'ledger.csv': '' });
  const suite = new Queries({}, { allowWrites: [users] });
  suite.add('q', {
    python: ['dataframe', withSpark(`open("${users}/ledger.csv", "a").write("x")`, 'return spark.range(1)')],
  });
  const { stderr } = await bench(['tune', 'suite.yaml'], { cwd: suite.write() });
  expect(stderr).toContain('The write was not run');
  expect(readFileSync(join(users, 'ledger.csv'), 'utf8')).toBe('');
});
