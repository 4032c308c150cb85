import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import type { Context } from './context.js';
import { errorCode } from './errors.js';

/** A holder refreshes its lock, so one this old belongs to a command that was killed. */
export const STALE_LOCK_MS = 15_000;

/** Takes `<path>.lock` and returns its release, or undefined if another command holds it. */
export async function tryLock(path: string): Promise<(() => Promise<void>) | undefined> {
  await mkdir(dirname(path), { recursive: true });
  try {
    // A suspended laptop makes a lock look lost. All writes are atomic, so carrying on is safe.
    const release = await lockfile.lock(path, {
      realpath: false,
      stale: STALE_LOCK_MS,
      update: 2000,
      onCompromised: () => undefined,
    });
    return () => release().catch(() => undefined);
  } catch (error) {
    if (errorCode(error) === 'ELOCKED') return undefined;
    throw error;
  }
}

/** Runs `work` while no other command works on `path`. `what` completes "Waiting for another bench to ...". */
export async function withLock<T>(
  path: string,
  what: string,
  context: Context,
  work: () => Promise<T>,
): Promise<T> {
  let release = await tryLock(path);
  if (!release) context.progress({ message: `Waiting for another bench to ${what}` });
  while (!release) {
    await sleep(200, undefined, { signal: context.signal });
    release = await tryLock(path);
  }
  try {
    return await work();
  } finally {
    await release();
  }
}
