// Where applications may write, and removing it when they could not do so themselves.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { digestOf } from '../base/digest.js';
import { isLocal } from '../cluster/options.js';
import type { Target } from '../cluster/types.js';
import type { ApplicationFiles } from './folder.js';
import type { Outcome, WorkerInput } from './messages.js';

type Scratch = WorkerInput['scratch'];

const sharedFolder = (database: string): string => `scratch-${database}`;

/** `owner` tells its user from any other that may be alive, and stays the same when a run is resumed. */
export function scratchOf({ master, storage }: Target, owner: unknown[]): Scratch {
  const database = `sparkbench_${digestOf(owner).slice(0, 12)}`;
  const isShared = storage.kind === 'hdfs' && !isLocal(master);
  return { database, uri: isShared ? storage.sparkUri(sharedFolder(database)) : undefined };
}

/** Where a submit variant may write. */
export function submitFolder({ uri }: Scratch, { dir }: ApplicationFiles): string {
  return uri ?? `file://${join(dir, 'scratch')}`;
}

/** The name is checked, since a run folder may come from anywhere. */
const TEMPORARY =
  /\/sparkbench-\w{8}$|\/sparkbench_[\da-f]{12}(\.db)?$|\/spark-[\da-f-]{36}\/pyspark-[\da-f-]{36}$/;

/** For an application that was killed before it could. */
export async function removeTemporaryFolders(outcomes: Outcome[]): Promise<void> {
  for (const outcome of outcomes) {
    if (outcome.type === 'scratch' && TEMPORARY.test(outcome.folder))
      await rm(outcome.folder, { recursive: true, force: true });
  }
}

export async function removeLocalScratch({ dir }: ApplicationFiles): Promise<void> {
  await rm(join(dir, 'scratch'), { recursive: true, force: true });
}

/** The storage may be what has failed, and that failure is the one to report. */
export async function removeSharedScratch({ storage }: Target, { database, uri }: Scratch): Promise<void> {
  if (uri) await storage.remove(sharedFolder(database)).catch(() => undefined);
}
