import { readFile } from 'node:fs/promises';
import { homePath } from '../base/paths.js';
import type { Capacity } from './machine.js';
import type { Ports } from './ports.js';

export type Manager = 'yarn' | 'standalone' | 'none';

/** What `up` started. Whether it still runs is read from the process table, never from here. */
export interface ClusterState {
  /** On each daemon's command line, so that a reused process id is never taken for one. */
  id: string;
  manager: Manager;
  phase: 'starting' | 'up' | 'down';
  /** Started for a command's own use, and stopped when the last such command ends. */
  temporary: boolean;
  ports: Ports;
  capacity: Capacity;
  /** The version of the standalone daemons. */
  spark?: string;
  /** The user's paths that the kernel lets its executors change. */
  writable?: string[];
}

export function clusterPath(...parts: string[]): string {
  return homePath('cluster', ...parts);
}

export const statePath = (): string => clusterPath('state.json');
export const confDir = (): string => clusterPath('conf');
export const logPath = (name: string): string => clusterPath('logs', `${name}.log`);

export async function readState(): Promise<ClusterState | undefined> {
  try {
    const state = JSON.parse(await readFile(statePath(), 'utf8')) as Partial<ClusterState>;
    return state.id && state.ports && state.capacity ? (state as ClusterState) : undefined;
  } catch {
    return undefined;
  }
}

export const LOOPBACK = '127.0.0.1';

export function webUrl(port: number): string {
  return `http://${LOOPBACK}:${port}`;
}

export function hdfsUri({ ports }: ClusterState): string {
  return `hdfs://${LOOPBACK}:${ports.nameNode}`;
}

export function masterOf({ manager, ports }: ClusterState): string {
  return { yarn: 'yarn', standalone: `spark://${LOOPBACK}:${ports.master}`, none: 'local[*]' }[manager];
}
