import { DAEMONS, isDaemon, type Daemon } from './daemons.js';
import { listProcesses } from './processes.js';
import { webUrl, type ClusterState } from './state.js';

const TIMEOUT_MS = 10_000;

export async function liveDaemons(state: ClusterState): Promise<{ name: Daemon; pid?: number }[]> {
  const processes = await listProcesses();
  return DAEMONS[state.manager].map((name) => ({
    name,
    pid: processes.find(({ command }) => isDaemon(command, state, name))?.pid,
  }));
}

async function getJson<T>(port: number, path: string): Promise<T | undefined> {
  try {
    const response = await fetch(`${webUrl(port)}${path}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    return (await response.json()) as T;
  } catch {
    return undefined;
  }
}

async function bean<T>(port: number, name: string): Promise<T | undefined> {
  return (await getJson<{ beans?: T[] }>(port, `/jmx?qry=Hadoop:${name}`))?.beans?.[0];
}

/** The NameNode takes ten minutes to miss a DataNode, so the processes are looked at first. */
export async function outage(state: ClusterState): Promise<string | undefined> {
  const dead = (await liveDaemons(state)).find(({ pid }) => pid === undefined);
  return dead ? `the ${dead.name} is not running` : obstacle(state);
}

/** Why a job could not run now, or undefined if one could. */
export async function obstacle({ manager, ports }: ClusterState): Promise<string | undefined> {
  const hdfs = await bean<{ NumLiveDataNodes: number; FSState: string; CapacityTotal: number }>(
    ports.nameNodeWeb,
    'service=NameNode,name=FSNamesystemState',
  );
  if (!hdfs) return 'the NameNode is not answering';
  // A DataNode can be written to only from its first heartbeat, which reports its capacity.
  if (!hdfs.NumLiveDataNodes || !hdfs.CapacityTotal) return 'the DataNode has not joined';
  if (hdfs.FSState !== 'Operational') return 'HDFS is in safe mode';
  if (manager === 'yarn') {
    const yarn = await bean<{ NumActiveNMs: number }>(
      ports.masterWeb,
      'service=ResourceManager,name=ClusterMetrics',
    );
    if (!yarn) return 'the ResourceManager is not answering';
    if (!yarn.NumActiveNMs) return 'the NodeManager has not joined';
  }
  if (manager === 'standalone') {
    const master = await getJson<{ aliveworkers: number }>(ports.masterWeb, '/json/');
    if (!master) return 'the Master is not answering';
    if (!master.aliveworkers) return 'the Worker has not joined';
  }
  return undefined;
}
