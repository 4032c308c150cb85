// A folder of many applications' logs.
import { posix } from 'node:path';
import { InputError } from '../base/errors.js';
import { analyse, type Analysis } from './analysis.js';
import { localFiles } from './files/source.js';
import { NotALogError } from './files/unreadable.js';
import { replayLog, type ReadOptions } from './read.js';

export interface Listing {
  /** The newest first. `entry` is the name of its file or folder. */
  applications: (Analysis['app'] & { entry: string })[];
  /** Logs that cannot be read. */
  unreadable: { entry: string; message: string }[];
  /** How many entries are not logs. */
  others: number;
}

/** Reads each log whole, since only that tells whether a query failed. `onProgress` counts entries. */
export async function listLogs(
  path: string,
  { source = localFiles, signal, onProgress }: ReadOptions,
): Promise<Listing> {
  const entries = (await source.list(path)).map(({ name }) => name).filter((name) => !name.startsWith('.'));
  const options = { source, signal, plans: false };
  const listing: Listing = { applications: [], unreadable: [], others: 0 };
  for (const [at, entry] of entries.sort().entries()) {
    onProgress?.(at, entries.length);
    const file = posix.join(path, entry);
    const found = await source.stat(file);
    try {
      // A pipe has no size, and reading it would wait.
      if (!found || (found.type === 'file' && found.bytes === 0)) listing.others++;
      else listing.applications.push({ entry, ...analyse(await replayLog(file, options)).app });
    } catch (error) {
      if (error instanceof NotALogError) listing.others++;
      else if (error instanceof InputError) listing.unreadable.push({ entry, message: error.message });
      else throw error;
    }
  }
  listing.applications.sort((a, b) => b.startMs - a.startMs);
  return listing;
}
