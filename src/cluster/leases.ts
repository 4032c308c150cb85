// A lease says that a command is using the cluster, so that another does not stop it meanwhile.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { homeDir, packagePath } from '../base/paths.js';
import { listProcesses } from './processes.js';
import { clusterPath } from './state.js';

// The shell blocks on a pipe that only this process holds. Unless it is dismissed, it then runs orphaned.js,
// so the cluster is released even after `kill -9`. The lease lasts as long as a process shows its name.
const WATCH = 'read -r dismissed || exec "$1" "$2"';

/** Returns what ends it. */
export async function takeLease(): Promise<() => Promise<void>> {
  const name = `sparkbench-lease-${randomUUID()}`;
  await mkdir(clusterPath('leases'), { recursive: true });
  await writeFile(clusterPath('leases', name), '');
  const watcher = spawn(
    '/bin/sh',
    ['-c', WATCH, name, process.execPath, packagePath('dist/cluster/orphaned.js')],
    {
      cwd: '/',
      env: { ...process.env, SPARKBENCH_HOME: homeDir() },
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    },
  );
  watcher.stdin.on('error', () => undefined);
  watcher.unref();
  return async () => {
    await rm(clusterPath('leases', name), { force: true });
    watcher.stdin.end('\n');
  };
}

/** How many commands are using the cluster. The caller holds the lock. */
export async function countLeases(): Promise<number> {
  const names = await readdir(clusterPath('leases')).catch(() => []);
  const processes = await listProcesses();
  const lapsed = names.filter((name) => !processes.some(({ command }) => command.includes(name)));
  for (const name of lapsed) await rm(clusterPath('leases', name), { force: true });
  return names.length - lapsed.length;
}
