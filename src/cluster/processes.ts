import { readdir, readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';

export interface Process {
  pid: number;
  parent: number;
  /** The arguments, joined by spaces. */
  command: string;
}

const GRACE_MS = 15_000;

async function fromProc(pid: string): Promise<Process | undefined> {
  try {
    const [cmdline, stat] = await Promise.all([
      readFile(`/proc/${pid}/cmdline`, 'utf8'),
      readFile(`/proc/${pid}/stat`, 'utf8'),
    ]);
    // The name before the state and the parent may itself hold spaces and brackets.
    const parent = Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2]);
    return cmdline ? { pid: Number(pid), parent, command: cmdline.replaceAll('\0', ' ').trim() } : undefined;
  } catch {
    return undefined;
  }
}

export async function processesFromPs(): Promise<Process[]> {
  const { stdout } = await execa('ps', ['-A', '-ww', '-o', 'pid=', '-o', 'ppid=', '-o', 'args=']);
  return [...stdout.matchAll(/^ *(\d+) +(\d+) +(.*)$/gm)].map(([, pid, parent, command = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
}

/** The live processes. Linux is asked directly, since slim containers have no ps. */
export async function listProcesses(): Promise<Process[]> {
  if (process.platform !== 'linux') return processesFromPs();
  const pids = (await readdir('/proc')).filter((name) => /^\d+$/.test(name));
  return (await Promise.all(pids.map(fromProc))).filter((found) => found !== undefined);
}

function withDescendants(roots: Process[], all: Process[]): Process[] {
  const found = new Set(roots);
  for (const { pid } of found) for (const child of all) if (child.parent === pid) found.add(child);
  return [...found];
}

/** Stops the processes that `isOurs` picks and all that they started: politely, then by force. */
export async function stopProcesses(isOurs: (command: string) => boolean): Promise<number> {
  const seen = new Map<number, string>();
  const deadline = Date.now() + GRACE_MS;
  for (;;) {
    const all = await listProcesses();
    // A child outlives its parent's link to it, so it is remembered by its id and command together.
    const roots = all.filter(({ pid, command }) => isOurs(command) || seen.get(pid) === command);
    if (roots.length === 0 || Date.now() > deadline + GRACE_MS) return seen.size;
    for (const { pid, command } of withDescendants(roots, all)) {
      try {
        if (Date.now() > deadline) process.kill(pid, 'SIGKILL');
        else if (!seen.has(pid)) process.kill(pid, 'SIGTERM');
      } catch {
        // It has just ended.
      }
      seen.set(pid, command);
    }
    await sleep(150);
  }
}
