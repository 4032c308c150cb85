import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { behindKernelFence, SHARED_MEMORY } from '../toolchain/fence.js';
import type { Hadoop } from '../toolchain/hadoop.js';
import type { Spark } from '../toolchain/types.js';
import { daemonLogSettings } from './site.js';
import { clusterPath, confDir, LOOPBACK, masterOf, type ClusterState, type Manager } from './state.js';

export interface JvmCommand {
  file: string;
  args: string[];
  env: Record<string, string | undefined>;
}

const HADOOP_DAEMONS = {
  NameNode: 'org.apache.hadoop.hdfs.server.namenode.NameNode',
  DataNode: 'org.apache.hadoop.hdfs.server.datanode.DataNode',
  ResourceManager: 'org.apache.hadoop.yarn.server.resourcemanager.ResourceManager',
  NodeManager: 'org.apache.hadoop.yarn.server.nodemanager.NodeManager',
};

export type Daemon = keyof typeof HADOOP_DAEMONS | 'Master' | 'Worker';

export const DAEMONS: Record<Manager, Daemon[]> = {
  none: ['NameNode', 'DataNode'],
  yarn: ['NameNode', 'DataNode', 'ResourceManager', 'NodeManager'],
  standalone: ['NameNode', 'DataNode', 'Master', 'Worker'],
};

// Small and quick to start. The daemons should take as little as they can from the jobs being measured.
const LIGHT_JVM = ['-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];

function marker(state: ClusterState, daemon = ''): string {
  return `-Dsparkbench.daemon=${state.id}.${daemon}`;
}

export function isDaemon(command: string, state: ClusterState, daemon: Daemon): boolean {
  return command.includes(` ${marker(state, daemon)} `);
}

/** A daemon of this cluster, or a container that its NodeManager may have left behind in a crash. */
export function belongsTo(command: string, state: ClusterState): boolean {
  const container = `-Dspark.yarn.app.container.log.dir=${clusterPath('logs', 'containers')}/`;
  return command.includes(` ${marker(state)}`) || command.includes(` ${container}`);
}

/** Runs one of Hadoop's main classes against the managed cluster, such as org.apache.hadoop.fs.FsShell. */
export function hadoopCommand(hadoop: Hadoop, mainAndArgs: string[], jvmOptions: string[] = []): JvmCommand {
  return {
    file: hadoop.java.command,
    args: [
      ...jvmOptions,
      '--add-opens=java.base/java.lang=ALL-UNNAMED',
      '-Djava.net.preferIPv4Stack=true',
      `-Djava.io.tmpdir=${clusterPath('work')}`,
      `-Dlog4j.configuration=${pathToFileURL(daemonLogSettings()).href}`,
      ...['-cp', [confDir(), hadoop.classPath].join(delimiter)],
      ...mainAndArgs,
    ],
    env: {
      ...hadoop.locale,
      JAVA_HOME: hadoop.java.home,
      HADOOP_CONF_DIR: confDir(),
      SPARK_LOCAL_IP: LOOPBACK,
    },
  };
}

export function formatCommand(hadoop: Hadoop, nameDir: string): JvmCommand {
  const args = ['-D', `dfs.namenode.name.dir=${nameDir}`, '-format', '-nonInteractive'];
  return hadoopCommand(hadoop, [HADOOP_DAEMONS.NameNode, ...args], LIGHT_JVM);
}

function sparkCommand(daemon: 'Master' | 'Worker', state: ClusterState, spark: Spark): JvmCommand {
  const { ports, capacity } = state;
  const args =
    daemon === 'Master'
      ? ['--port', ports.master, '--webui-port', ports.masterWeb]
      : [
          ...['--webui-port', ports.workerWeb, '--work-dir', clusterPath('work', 'worker')],
          ...['--cores', capacity.executors * capacity.executorCores],
          ...['--memory', `${capacity.executors * capacity.executorMemoryMb}m`, masterOf(state)],
        ];
  const options = [
    marker(state, daemon),
    ...LIGHT_JVM,
    '-Dspark.master.rest.enabled=false',
    '-Dspark.port.maxRetries=0',
    '-Dspark.worker.cleanup.enabled=true',
  ];
  return {
    file: join(spark.home, 'bin/spark-class'),
    args: [
      `org.apache.spark.deploy.${daemon.toLowerCase()}.${daemon}`,
      '--host',
      LOOPBACK,
      ...args.map(String),
    ],
    env: {
      ...spark.env,
      // The user's own spark-env.sh and defaults describe their cluster, not this one.
      SPARK_CONF_DIR: confDir(),
      HADOOP_CONF_DIR: confDir(),
      SPARK_LOCAL_IP: LOOPBACK,
      SPARK_LOCAL_DIRS: clusterPath('work', 'local'),
      SPARK_DAEMON_JAVA_OPTS: options.join(' '),
      SPARK_DAEMON_MEMORY: '512m',
    },
  };
}

interface Tools {
  hadoop: Hadoop;
  spark?: Spark;
  python?: string;
}

function bareCommand(daemon: Daemon, state: ClusterState, tools: Tools): JvmCommand {
  if (daemon === 'Master' || daemon === 'Worker') {
    if (!tools.spark) throw new Error('a standalone cluster needs a Spark');
    return sparkCommand(daemon, state, tools.spark);
  }
  // The DataNode carries the data, so it keeps the optimizing compiler.
  const jvm = daemon === 'DataNode' ? ['-XX:+UseSerialGC'] : LIGHT_JVM;
  return hadoopCommand(tools.hadoop, [HADOOP_DAEMONS[daemon]], [marker(state, daemon), '-Xmx1g', ...jvm]);
}

/** The daemons that start executors are behind the kernel's fence, and so is all that they start. */
export function daemonCommand(daemon: Daemon, state: ClusterState, tools: Tools): JvmCommand {
  const command = bareCommand(daemon, state, tools);
  if (daemon !== 'NodeManager' && daemon !== 'Worker') return command;
  if (!tools.python) throw new Error('the fence needs a Python');
  const writable = [clusterPath('work'), clusterPath('logs'), SHARED_MEMORY, ...(state.writable ?? [])];
  const [file = '', ...args] = [...behindKernelFence(tools.python, writable), command.file, ...command.args];
  return { file, args, env: { ...command.env, TMPDIR: clusterPath('work') } };
}
