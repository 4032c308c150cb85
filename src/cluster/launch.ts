import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { encodePath } from '../storage/address.js';
import { hadoopConfDir } from '../storage/hadoop-conf.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import { chosenPythons } from '../toolchain/python.js';
import { usersEnv } from '../toolchain/spark-env.js';
import type { Spark } from '../toolchain/types.js';
import { driverMemoryMb, type Machine } from './machine.js';
import { isLocal, isOnThisMachine } from './options.js';
import { confDir, hdfsUri, LOOPBACK, type ClusterState } from './state.js';
import type { Launch } from './types.js';

type Conf = Record<string, string>;

export interface Site {
  master: string;
  machine: Machine;
  /** The managed cluster, when it is the one in use. */
  cluster?: ClusterState;
  hadoopUser?: string;
}

const localUri = (path: string): string => `local:${encodePath(path)}`;

function managedConf({ manager, capacity }: ClusterState, spark: Spark, machine: Machine): Conf {
  if (manager === 'none') return {};
  const executors = Math.min(
    capacity.executors,
    Math.max(2, Math.floor(machine.cores / capacity.executorCores)),
  );
  return {
    'spark.executor.cores': `${capacity.executorCores}`,
    'spark.executor.memory': `${capacity.executorMemoryMb}m`,
    'spark.executor.instances': `${executors}`,
    ...(manager === 'yarn' && {
      // The NodeManager shares this disk, so nothing of Spark's is uploaded.
      'spark.yarn.jars': localUri(join(spark.home, 'jars/*')),
      'spark.yarn.report.interval': '200ms',
      'spark.yarn.scheduler.heartbeat.interval-ms': '1000',
    }),
  };
}

/** The user's spark-defaults.conf, or a yarn-site.xml on their class path, may name their real YARN. */
function managedYarn(cluster: ClusterState): Conf {
  const { ports } = cluster;
  return {
    'spark.hadoop.yarn.resourcemanager.address': `${LOOPBACK}:${ports.master}`,
    'spark.hadoop.yarn.resourcemanager.scheduler.address': `${LOOPBACK}:${ports.scheduler}`,
    'spark.hadoop.yarn.resourcemanager.webapp.address': `${LOOPBACK}:${ports.masterWeb}`,
    'spark.hadoop.yarn.resourcemanager.ha.enabled': 'false',
    'spark.hadoop.yarn.federation.enabled': 'false',
    'spark.hadoop.yarn.timeline-service.enabled': 'false',
    'spark.yarn.stagingDir': `${hdfsUri(cluster)}/tmp/staging`,
  };
}

async function managedEnv({ manager }: ClusterState, spark: Spark): Promise<Launch['env']> {
  const lib = join(spark.home, 'python/lib');
  const archives = manager === 'yarn' ? (await readdir(lib)).filter((name) => name.endsWith('.zip')) : [];
  return {
    HADOOP_CONF_DIR: confDir(),
    YARN_CONF_DIR: undefined,
    PYSPARK_ARCHIVES_PATH: archives.map((name) => localUri(join(lib, name))).join(',') || undefined,
  };
}

/** Standalone has no count of executors: it follows from the cores of each and of all. */
function countConf(master: string, executors: number, effective: Conf): Conf {
  const cores = Number(effective['spark.executor.cores'] ?? 1);
  return {
    'spark.dynamicAllocation.enabled': 'false',
    'spark.executor.instances': `${executors}`,
    ...(master.startsWith('spark://') && {
      'spark.executor.cores': `${cores}`,
      'spark.cores.max': `${executors * cores}`,
    }),
  };
}

export async function launchOn(
  site: Site,
  spark: Spark,
  executors?: number,
  userConf: Conf = {},
): Promise<Launch> {
  const { master, machine, cluster } = site;
  const defaults = await sparkDefaults(spark);
  const here = cluster !== undefined || isOnThisMachine(master);
  const preferred = Object.entries({
    'spark.driver.memory': `${driverMemoryMb(machine, isLocal(master))}m`,
    ...(here && { 'spark.driver.host': LOOPBACK, 'spark.driver.bindAddress': LOOPBACK }),
    // YARN adds its filter to the UI from another thread while the UI starts, which can fail the application.
    ...(master === 'yarn' && { 'spark.ui.enabled': 'false' }),
    ...(cluster && managedConf(cluster, spark, machine)),
  }).filter(([key]) => !(key in defaults));
  const conf: Conf = Object.fromEntries(preferred);
  const effective = { ...conf, ...defaults, ...userConf };
  if (cluster) conf['spark.hadoop.fs.defaultFS'] = hdfsUri(cluster);
  const forced = cluster?.manager === 'yarn' ? managedYarn(cluster) : {};
  if (executors !== undefined) {
    Object.assign(forced, countConf(master, executors, effective));
  } else if (cluster?.manager === 'standalone') {
    // Left alone, an application would take the whole Worker.
    if (effective['spark.cores.max']) delete conf['spark.executor.instances'];
    else
      conf['spark.cores.max'] =
        `${Number(effective['spark.executor.instances']) * Number(effective['spark.executor.cores'])}`;
  }
  const ownConfDir = spark.sparkEnv?.variables.HADOOP_CONF_DIR ?? hadoopConfDir();
  return {
    conf,
    forced,
    env: {
      // Other machines have no copy of bench's virtual environment.
      ...(here
        ? { SPARK_LOCAL_IP: LOOPBACK }
        : { PYSPARK_PYTHON: chosenPythons(defaults, usersEnv(spark)).executors?.command ?? 'python3' }),
      ...(cluster ? await managedEnv(cluster, spark) : ownConfDir && { HADOOP_CONF_DIR: ownConfDir }),
      ...(site.hadoopUser && { HADOOP_USER_NAME: site.hadoopUser }),
    },
  };
}
