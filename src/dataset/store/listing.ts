import { distinct, sum } from '../../base/lists.js';
import { placesOf } from '../../driver/tables.js';
import type { Storage } from '../../storage/types.js';
import { isHidden } from '../find/left-out.js';
import type { ListedFile, ReadyTable } from '../types.js';

/** For each form of a table. The rest are counted. */
const MOST_FILES = 12;

/** The files that Spark reads at a path, in the order of their names. */
export async function dataFilesIn(storage: Storage, path: string): Promise<ListedFile[]> {
  const files: ListedFile[][] = [];
  for (const { name, type, bytes, owner, replication } of await storage.list(path)) {
    if (isHidden(name)) continue;
    const inner = `${path}/${name}`;
    files.push(
      type === 'file' ? [{ path: inner, bytes, owner, replication }] : await dataFilesIn(storage, inner),
    );
  }
  return files.flat();
}

/** Of the table and of the copies that its cells read, where they are in `storage`. */
export async function listingOf(
  { job, forms }: ReadyTable,
  storage: Storage,
): Promise<ListedFile[] | undefined> {
  const uris = [job, ...Object.values(forms).map((form) => form.job)].flatMap((table) => [
    ...placesOf(table),
    ...(table.kind === 'prepared' && table.parquet ? [table.parquet.uri] : []),
  ]);
  const own = storage.sparkUri('tables');
  const listing: ListedFile[] = [];
  for (const uri of distinct(uris).filter((one) => one.startsWith(`${own}/`))) {
    const path = uri.replace(/^\w+:\/\/[^/]*/, '');
    const entry = await storage.stat(path);
    const files =
      entry?.type === 'file'
        ? [{ path, bytes: entry.bytes, owner: entry.owner, replication: entry.replication }]
        : await dataFilesIn(storage, path);
    const rest = files.splice(MOST_FILES);
    listing.push(...files);
    if (rest.length > 0)
      listing.push({ path, files: rest.length, bytes: sum(rest.map(({ bytes }) => bytes)) });
  }
  return listing.length > 0 ? listing : undefined;
}
