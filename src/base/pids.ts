// What the system says of a process, by its id.
import { readFile } from 'node:fs/promises';
import { errorCode } from './errors.js';

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** A negative id means its group. */
export function sendSignal(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has already ended.
  }
}

/** Known only on Linux, and while the process exists. */
export async function processStatus(
  pid: number,
): Promise<{ state?: string; parent?: string; started?: string }> {
  const stat = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => '');
  // These are fields 3, 4 and 22 in proc(5). The name before them may hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(')')).split(' ');
  return { state: fields[1], parent: fields[2], started: fields[20] };
}
