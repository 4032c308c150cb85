import { readdir, readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { processStatus, sendSignal } from '../base/pids.js';

export interface Process {
  pid: number;
  parent: number;
  /** The arguments, joined by spaces. */
  command: string;
}

const GRACE_MS = 15_000;

async function fromProc(pid: number): Promise<Process | undefined> {
  const cmdline = await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '');
  const { parent } = await processStatus(pid);
  if (!cmdline || parent === undefined) return undefined;
  return { pid, parent: Number(parent), command: cmdline.replaceAll('\0', ' ').trim() };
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
  const pids = (await readdir('/proc')).filter((name) => /^\d+$/.test(name)).map(Number);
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
      if (Date.now() > deadline) sendSignal(pid, 'SIGKILL');
      else if (!seen.has(pid)) sendSignal(pid, 'SIGTERM');
      seen.set(pid, command);
    }
    await sleep(150);
  }
}
