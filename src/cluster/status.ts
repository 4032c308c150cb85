import { liveDaemons, obstacle } from './health.js';
import type { Capacity } from './machine.js';
import {
  clusterPath,
  confDir,
  hdfsUri,
  LOOPBACK,
  masterOf,
  readState,
  webUrl,
  type ClusterState,
  type Manager,
} from './state.js';

interface Common {
  /** What stops a job from running, when the cluster was not simply stopped. */
  problem?: string;
  /** The daemons that are alive, by process id. */
  daemons: Record<string, number>;
  logs: string;
}

export type ClusterStatus = Common &
  (
    | { running: false; webhdfs: null; master: null }
    | {
        running: true;
        webhdfs: string;
        master: string;
        manager: Manager;
        hdfs: string;
        spark?: string;
        hadoopConfDir: string;
        /** What another SPARKBENCH_HOME needs, beside --master and --hdfs. */
        env: Record<string, string>;
        webUis: Record<string, string>;
        capacity?: Capacity;
      }
  );

function webUis({ manager, ports }: ClusterState): Record<string, string> {
  const [master, worker] = [webUrl(ports.masterWeb), webUrl(ports.workerWeb)];
  return {
    NameNode: webUrl(ports.nameNodeWeb),
    ...(manager === 'yarn' && { ResourceManager: master, NodeManager: worker }),
    ...(manager === 'standalone' && { Master: master, Worker: worker }),
  };
}

export async function clusterStatus(): Promise<ClusterStatus> {
  const state = await readState();
  const found = state ? await liveDaemons(state) : [];
  const common = {
    daemons: Object.fromEntries(found.flatMap(({ name, pid }) => (pid ? [[name, pid]] : []))),
    logs: clusterPath('logs'),
  };
  const dead = found.filter(({ pid }) => !pid).map(({ name }) => name);
  if (state?.phase !== 'up' || dead.length > 0) {
    const problems = {
      up: `${dead.join(', ')} died`,
      starting: 'its start has not finished',
      down: undefined,
    };
    const problem = problems[state?.phase ?? 'down'];
    return { running: false, webhdfs: null, master: null, problem, ...common };
  }
  return {
    running: true,
    webhdfs: webUrl(state.ports.nameNodeWeb),
    master: masterOf(state),
    manager: state.manager,
    problem: await obstacle(state),
    hdfs: hdfsUri(state),
    spark: state.spark,
    hadoopConfDir: confDir(),
    env: { HADOOP_CONF_DIR: confDir(), SPARK_LOCAL_IP: LOOPBACK },
    webUis: webUis(state),
    capacity: state.manager === 'none' ? undefined : state.capacity,
    ...common,
  };
}
