// Notices saves. Events only say when to look, and the files' stamps say what has changed.
import { realpathSync, statSync, watch, type FSWatcher } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { distinct } from '../../base/lists.js';

/** A choice: an editor's steps of one save, such as moving the old file away, come within this. */
const SETTLE_MS = 100;
/** A new folder, or one that is mounted from another machine, sends no event. */
const LOOK_ANYWAY_MS = 3000;
/** Such a look competes with what is being timed, so for a table of many files it comes more seldom. */
const LOOKING_SHARE = 0.01;

/** Of each file that exists, by path. It changes with any write, even one that is undone. */
export type Stamps = ReadonlyMap<string, string>;

export function stampsFor(paths: string[]): Stamps {
  const stamps = new Map<string, string>();
  for (const path of paths) {
    try {
      const facts = statSync(path, { bigint: true, throwIfNoEntry: false });
      if (facts?.isFile()) stamps.set(path, [facts.ino, facts.size, facts.mtimeNs, facts.ctimeNs].join());
    } catch {
      // It leads through a file, or through a folder that may not be read.
    }
  }
  return stamps;
}

export function changedPaths(before: Stamps, now: Stamps): string[] {
  return distinct([...before.keys(), ...now.keys()]).filter((path) => before.get(path) !== now.get(path));
}

/** Folders, since a file that is saved by renaming is another file. */
function watchFolders(stamps: Stamps, onEvent: () => void): FSWatcher[] {
  const folders = distinct([...stamps.keys()].flatMap((path) => [dirname(path), dirname(targetOf(path))]));
  return folders.flatMap((folder) => {
    try {
      return watch(folder, onEvent).on('error', onEvent);
    } catch {
      // It has just gone, which the next look finds.
      return [];
    }
  });
}

function targetOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** The paths that differ from `before`, as soon as some do. None if `signal` came first. */
export async function nextSave(
  before: Stamps,
  look: () => Promise<Stamps>,
  signal: AbortSignal,
): Promise<string[]> {
  let hasEvent = true;
  let wake = (): void => undefined;
  const onEvent = (): void => {
    hasEvent = true;
    wake();
  };
  const watchers = watchFolders(before, onEvent);
  let timer: NodeJS.Timeout | undefined;
  signal.addEventListener('abort', onEvent);
  try {
    while (!signal.aborted) {
      if (!hasEvent) await new Promise<void>((resolve) => (wake = resolve));
      await sleep(SETTLE_MS);
      hasEvent = false;
      const began = performance.now();
      const changed = changedPaths(before, await look());
      if (changed.length > 0) return changed;
      clearTimeout(timer);
      timer = setTimeout(onEvent, Math.max(LOOK_ANYWAY_MS, (performance.now() - began) / LOOKING_SHARE));
    }
    return [];
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', onEvent);
    for (const watcher of watchers) watcher.close();
  }
}
