import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { openTarget } from '../../src/cluster/target.js';
import type { Spark } from '../../src/toolchain/types.js';
import { scratch, testContext } from '../support/bench.js';

function sparkWith(defaults = '', version = '4.1.2'): Spark {
  return {
    version,
    pythonVersion: '3.11.7',
    home: scratch({ 'conf/spark-defaults.conf': defaults }),
  } as Spark;
}

const open = (options: object, sparks = [sparkWith()]) => openTarget({ ...options, sparks }, testContext());

beforeEach(() => {
  for (const name of [
    'HADOOP_CONF_DIR',
    'YARN_CONF_DIR',
    'SPARK_CONF_DIR',
    'PYSPARK_PYTHON',
    'PYSPARK_DRIVER_PYTHON',
  ])
    vi.stubEnv(name, '');
});
afterEach(() => void vi.unstubAllEnvs());

test.each([
  [{ needsExecutors: true }, 'needs a cluster'],
  [{ master: 'local[2]', needsExecutors: true }, 'needs a cluster'],
  [{ master: 'localhost:7077' }, 'is not a master'],
  [{ master: 'yarn' }, 'needs HADOOP_CONF_DIR'],
  [{ master: 'spark://master.test:7077', needsStorage: true }, "cannot read this machine's files"],
  [{ datanode: 'localhost' }, 'applies only to --hdfs'],
])('%j is bad usage', async (options, words) => {
  await expect(open(options)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(words) });
});

test('a local driver binds to loopback, and spark-defaults.conf keeps its say', async () => {
  const target = await open({});
  expect(target).toMatchObject({ master: 'local[*]', shared: true, storage: { kind: 'file' } });
  expect((await target.launch(sparkWith())).conf['spark.driver.memory']).toMatch(/^\d+m$/);
  expect(await target.launch(sparkWith('spark.driver.memory 7g'))).toEqual({
    conf: { 'spark.driver.host': '127.0.0.1', 'spark.driver.bindAddress': '127.0.0.1' },
    forced: {},
    env: { SPARK_LOCAL_IP: '127.0.0.1' },
  });
});

test("a remote master gets neither loopback nor this machine's Python", async () => {
  const target = await open({ master: 'spark://master.test:7077' });
  expect(target).toMatchObject({ shared: false, localCores: undefined });
  expect(await target.launch(sparkWith('spark.driver.memory 7g'))).toEqual({
    conf: {},
    forced: {},
    env: { PYSPARK_PYTHON: 'python3' },
  });
});

test("on standalone, an executor count is turned into cores of the user's size", async () => {
  const target = await open({ master: 'spark://master.test:7077' });
  const spark = sparkWith('spark.executor.cores 2\nspark.cores.max 99\nspark.dynamicAllocation.enabled true');
  expect((await target.launch(spark, 3)).forced).toMatchObject({
    'spark.cores.max': '6',
    'spark.dynamicAllocation.enabled': 'false',
  });
  expect((await target.launch(spark, 3, { 'spark.executor.cores': '4' })).forced['spark.cores.max']).toBe(
    '12',
  );
});

test('standalone refuses two versions of Spark', async () => {
  const sparks = [sparkWith('', '3.5.10'), sparkWith()];
  await expect(open({ master: 'spark://master.test:7077' }, sparks)).rejects.toThrow('not 3.5.10 and 4.1.2');
});

test("an executors' Python that names another version is refused", async () => {
  vi.stubEnv('PYSPARK_DRIVER_PYTHON', 'python3').stubEnv('PYSPARK_PYTHON', '/opt/bin/python3.10');
  await expect(open({ master: 'spark://master.test:7077' })).rejects.toThrow(
    /driver has Python 3.11.*Python 3.10/,
  );
});
