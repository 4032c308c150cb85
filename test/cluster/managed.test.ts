import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { writeJson } from '../../src/base/files.js';
import { launchOn } from '../../src/cluster/launch.js';
import { countLeases, takeLease } from '../../src/cluster/leases.js';
import { clusterDown, clusterUp } from '../../src/cluster/managed.js';
import { choosePorts } from '../../src/cluster/ports.js';
import { clusterPath, statePath, type ClusterState } from '../../src/cluster/state.js';
import { clusterStatus } from '../../src/cluster/status.js';
import type { Spark } from '../../src/toolchain/types.js';
import { scratch, testContext } from '../support/bench.js';
import { serve } from '../support/proxy.js';

const cluster: ClusterState = {
  id: 'before-the-reboot',
  manager: 'standalone',
  phase: 'up',
  temporary: false,
  ports: await choosePorts(),
  capacity: { executors: 4, executorCores: 1, executorMemoryMb: 1024 },
};

afterEach(() => void vi.unstubAllEnvs());

test('after a reboot the cluster is not running, and down stops nothing', async () => {
  await writeJson(statePath(), cluster);
  expect(await clusterStatus()).toMatchObject({
    running: false,
    problem: 'NameNode, DataNode, Master, Worker died',
  });
  expect(await clusterDown(testContext())).toBe(false);
  expect((await clusterStatus()).problem).toBeUndefined();
});

test('a lease counts until it ends, and one from before a reboot does not', async () => {
  await writeJson(clusterPath('leases', 'sparkbench-lease-of-nobody'), '');
  const endLease = await takeLease();
  expect(await countLeases()).toBe(1);
  await endLease();
  expect(await countLeases()).toBe(0);
});

test('a port is kept unless it has been taken', async () => {
  const taken = Number(new URL(await serve(() => {})).port);
  const ports = await choosePorts({ ...cluster.ports, nameNode: taken });
  expect(ports.nameNode).not.toBe(taken);
  expect(ports.nameNodeWeb).toBe(cluster.ports.nameNodeWeb);
});

test('YARN is refused in a path that it would break on', async () => {
  vi.stubEnv('SPARKBENCH_HOME', join(scratch(), 'my home'));
  await expect(clusterUp({}, testContext())).rejects.toThrow('the path holds " "');
});

test.each([
  [{}, '2', '2'],
  [{ 'spark.executor.instances': '3' }, '2', '3'],
  [{ 'spark.cores.max': '1' }, undefined, undefined],
])('managed standalone under %j', async (own, instances, cores) => {
  const site = { master: 'spark://127.0.0.1:1', machine: { cores: 2, memoryMb: 8192 }, cluster };
  const { conf } = await launchOn(site, { home: scratch() } as Spark, undefined, own);
  expect([conf['spark.executor.instances'], conf['spark.cores.max']]).toEqual([instances, cores]);
});
