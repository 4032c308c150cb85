import { once } from 'node:events';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import type { HdfsAddress } from './address.js';
import type { Endpoint } from './endpoint.js';
import { hadoopSettings } from './hadoop-conf.js';
import { send } from './transfer.js';

const PROBE_TIMEOUT_MS = 3000;

/** The RPC address that the NameNode gives for itself, if it shows its metrics. */
async function advertisedRpc({ origin, headers }: Endpoint, signal: AbortSignal): Promise<URL | undefined> {
  try {
    const url = new URL('/jmx?qry=Hadoop:service=NameNode,name=NameNodeStatus', origin);
    const answer = await send(url, { method: 'GET', headers, signal, fault: (error) => error });
    const { beans } = (await json(answer)) as { beans: [{ HostAndPort: string }] };
    const rpc = new URL(`hdfs://${beans[0].HostAndPort}`);
    return rpc.port ? rpc : undefined;
  } catch {
    return undefined;
  }
}

function accepts(hostname: string, port: string): Promise<boolean> {
  const socket = connect(Number(port), hostname.replace(/^\[|\]$/g, ''));
  return once(socket, 'connect', { signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) })
    .then(() => true)
    .catch(() => false)
    .finally(() => socket.destroy());
}

/** The logical name of the highly available HDFS that `rpc` belongs to, by which Spark survives a failover. */
function nameServiceOf(rpc: URL, settings: Record<string, string>): string | undefined {
  return Object.entries(settings)
    .filter(([, value]) => value === rpc.host)
    .map(([key]) => /^dfs\.namenode\.rpc-address\.([^.]+)\.[^.]+$/.exec(key)?.[1])
    .find((name) => name !== undefined);
}

/** The scheme and authority by which Spark can read this HDFS, or undefined if there is no telling. */
export async function sparkAuthority(
  endpoint: Endpoint,
  address: HdfsAddress,
  signal: AbortSignal,
): Promise<string | undefined> {
  const settings = await hadoopSettings();
  // Hadoop's own WebHDFS client takes no path prefix, so only the user's settings can say.
  if (address.prefix) return /^hdfs:\/\/[^/]+/.exec(settings['fs.defaultFS'] ?? '')?.[0];

  const web = new URL(endpoint.origin);
  const rpc = await advertisedRpc(endpoint, signal);
  if (rpc) {
    const nameService = nameServiceOf(rpc, settings);
    if (nameService) return `hdfs://${nameService}`;
    // "localhost" from a remote NameNode would name this machine, and perhaps another HDFS.
    const namesItself = /^(localhost|127\..*|0\.0\.0\.0)$/.test(rpc.hostname);
    for (const host of new Set(namesItself ? [web.hostname] : [rpc.hostname, web.hostname])) {
      if (await accepts(host, rpc.port)) return `hdfs://${host}:${rpc.port}`;
    }
  }
  const secure = web.protocol === 'https:';
  return `${secure ? 'swebhdfs' : 'webhdfs'}://${web.hostname}:${web.port || (secure ? 443 : 80)}`;
}
