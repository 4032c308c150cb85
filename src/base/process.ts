import { closeSync, openSync } from 'node:fs';
import { execa } from 'execa';
import { sendSignal } from './pids.js';

export const GRACE_SECONDS = 8;

// The subshell blocks on a pipe that only this process holds, so it wakes even after `kill -9`.
const TETHER = `
exec 3<&0 </dev/null
(trap '' TERM; read -r _ <&3; kill -TERM 0; sleep ${GRACE_SECONDS}; kill -KILL 0) >/dev/null 2>&1 &
exec "$@" 3<&-`;

export interface ProcessExit {
  code?: number;
  signal?: string;
}

export interface TetheredOptions {
  cwd?: string;
  /** Added to this process's environment; undefined removes a variable. */
  env?: Record<string, string | undefined>;
  /** Standard output and error are appended here. */
  logFile: string;
  /** Standard output is appended here instead. */
  outFile?: string;
  /** Stops the whole group: politely, then by force. */
  signal?: AbortSignal;
  onStart?: (pid: number) => void;
}

/** Runs a command in its own process group, none of which outlives the command or this process. */
export async function runTethered(
  command: string,
  args: readonly string[],
  options: TetheredOptions,
): Promise<ProcessExit> {
  options.signal?.throwIfAborted();
  const log = openSync(options.logFile, 'a');
  const out = openSync(options.outFile ?? options.logFile, 'a');
  const child = execa('/bin/sh', ['-c', TETHER, 'sh', command, ...args], {
    cwd: options.cwd,
    env: options.env,
    detached: true,
    reject: false,
    // execa passes any descriptor through, but its types know only the first ten.
    stdio: ['pipe', out as 3, log as 3],
  });
  const signalGroup = (signal: NodeJS.Signals): void => {
    if (child.pid !== undefined) sendSignal(-child.pid, signal);
  };
  let force: NodeJS.Timeout | undefined;
  const stop = (): void => {
    signalGroup('SIGTERM');
    force = setTimeout(() => signalGroup('SIGKILL'), GRACE_SECONDS * 1000);
  };
  options.signal?.addEventListener('abort', stop);
  try {
    if (child.pid !== undefined) options.onStart?.(child.pid);
    const { exitCode, signal } = await child;
    return { code: exitCode, signal };
  } finally {
    options.signal?.removeEventListener('abort', stop);
    clearTimeout(force);
    signalGroup('SIGKILL');
    closeSync(log);
    closeSync(out);
  }
}

/** An argument as a POSIX shell must be given it. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
