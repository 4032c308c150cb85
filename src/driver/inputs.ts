// Notices a change that the user's own application makes to a declared table. The worker looks for itself.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { digestOf } from '../base/digest.js';
import type { Storage } from '../storage/types.js';
import { allPlacesOf, type JobTable } from './tables.js';

async function localListing(path: string): Promise<unknown[]> {
  const facts = await stat(path).catch(() => undefined);
  if (!facts?.isDirectory()) return [path, facts?.size, facts?.mtimeMs];
  const listing = [];
  for (const name of (await readdir(path)).sort()) listing.push(await localListing(join(path, name)));
  return listing;
}

async function storedListing(storage: Storage, path: string): Promise<unknown[]> {
  const entry = await storage.stat(path);
  if (entry?.type !== 'directory') return [path, entry?.bytes, entry?.modifiedMs];
  const listing = [];
  for (const { name } of await storage.list(path))
    listing.push(await storedListing(storage, `${path}/${name}`));
  return listing;
}

/** A digest of the names, sizes and times of each table's files, on this machine and in the run's own HDFS. */
export async function listingsOf(
  tables: Record<string, JobTable>,
  storage: Storage,
): Promise<Map<string, string>> {
  const root = storage.sparkUri('/').replace(/\/$/, '');
  const digests = new Map<string, string>();
  for (const [name, table] of Object.entries(tables)) {
    const listings = [];
    for (const place of allPlacesOf(table)) {
      if (/^(file:)?\//.test(place)) listings.push(await localListing(place.replace(/^file:(\/\/)?/, '')));
      else if (place.startsWith(`${root}/`))
        listings.push(await storedListing(storage, place.slice(root.length)));
    }
    digests.set(name, digestOf(listings));
  }
  return digests;
}
