import { afterEach, expect, test, vi } from 'vitest';
import { launchOn } from '../../src/cluster/launch.js';
import { confDir } from '../../src/cluster/state.js';
import { submitCommand, VECTORED_READS } from '../../src/driver/job/command.js';
import { readSparkEnv } from '../../src/toolchain/spark-env.js';
import { scratch } from '../support/bench.js';

afterEach(() => void vi.unstubAllEnvs());

const cluster = {
  manager: 'yarn',
  ports: { master: 1, scheduler: 2, nameNode: 3, masterWeb: 4 },
  capacity: { executors: 4, executorCores: 1, executorMemoryMb: 512 },
};

async function commandOf(files: Record<string, string>, more: object) {
  vi.stubEnv('SPARK_CONF_DIR', scratch(files));
  const home = scratch({ 'python/lib/pyspark.zip': '' });
  const spark: any = { home, submit: 'spark-submit', env: {}, sparkEnv: await readSparkEnv(home) };
  const site: any = { master: 'yarn', cluster, machine: { cores: 2, memoryMb: 8000 } };
  const target: any = { master: 'yarn', launch: (...args: [any]) => launchOn(site, ...args) };
  const command = await submitCommand({ spark, target, conf: {}, ...more }, { words: [], generated: true });
  const settings = command.words
    .filter((word) => word.startsWith('spark.'))
    .map((word) => word.split(/=(.*)/s));
  return { ...command, conf: Object.fromEntries(settings) };
}

test("nothing in the user's configuration sends --cluster to another YARN", async () => {
  const address = 'spark.hadoop.yarn.resourcemanager.address';
  const files = {
    'spark-env.sh':
      'echo loading\nHADOOP_CONF_DIR=/etc/theirs\nexport YARN_CONF_DIR=/etc/theirs SPARK_DRIVER_MEMORY=3g MINE=kept',
    'spark-defaults.conf': `${address} theirs.invalid:8032`,
  };
  const { env, sparkEnv, conf } = await commandOf(files, { conf: { [address]: 'theirs.invalid:8032' } });
  const variables = { ...sparkEnv!.variables, ...env };
  expect(variables).toMatchObject({
    HADOOP_CONF_DIR: confDir(),
    YARN_CONF_DIR: undefined,
    SPARK_ENV_LOADED: '1',
    MINE: 'kept',
  });
  expect(conf[address]).toBe('127.0.0.1:1');
  // bench leaves it to SPARK_DRIVER_MEMORY.
  expect(conf).not.toHaveProperty(['spark.driver.memory']);
});

test('the executors axis beats --conf', async () => {
  const { conf } = await commandOf({}, { executors: 1, conf: { 'spark.executor.instances': '3' } });
  expect(conf['spark.executor.instances']).toBe('1');
});

test("Parquet's vectored reads are turned off for local files only, and that is recorded", async () => {
  expect((await commandOf({}, { localTables: true })).own[VECTORED_READS]).toBe('false');
  expect((await commandOf({}, { localTables: false })).conf).not.toHaveProperty([VECTORED_READS]);
});
