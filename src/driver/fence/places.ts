// Compares paths, URIs and globs, however each is spelled.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import picomatch from 'picomatch';

const URI = /^([a-z][\w+.-]*):(?:\/\/([^/]*))?(\/.*)?$/is;

export const DATA_FILE =
  /\.(csv|tsv|txt|jsonl?|ndjson|parquet|orc|avro|arrow|feather|xlsx?|xml|pkl|pickle|np[yz]|h5|db|sqlite3?|duckdb)(\.(gz|bz2|xz|zst|zip))?$/i;

/** Undefined for a place on another file system. As in Hadoop, a URI has no escapes. */
export function localPath(place: string): string | undefined {
  const [, scheme, , path] = URI.exec(place) ?? [];
  if (scheme === undefined) return place;
  return scheme.toLowerCase() === 'file' ? path : undefined;
}

/** With links followed, as far as the path exists. */
export function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

/** The file system, then each folder. */
function partsOf(place: string): string[] {
  const local = localPath(place);
  const [, scheme = '', authority = '', path = '/'] = URI.exec(place) ?? [];
  // One HDFS has several addresses, and taking two for the same only refuses more.
  const remote = /hdfs$/i.test(scheme) ? 'hdfs' : authority.replace(/.*:.*@/, '');
  const folders = (local === undefined ? posix.normalize(path) : realPath(local)).split('/');
  return [local === undefined ? `remote ${remote}` : 'file', ...folders.filter(Boolean)];
}

/** Whether a change to `place` can reach a table's path or glob, from inside or from above. */
export function reaches(place: string, table: string): boolean {
  const patterns = partsOf(table);
  for (const [at, part] of partsOf(place).entries()) {
    const pattern = patterns[at];
    if (pattern === undefined || pattern === '**') return true;
    if (part !== pattern && !picomatch.isMatch(part, pattern, { dot: true })) return false;
  }
  return true;
}

/** Whether two dotted names can be of one table, though one may leave out the catalog. */
export function isSameName(one: string, other: string): boolean {
  const [first, second] = [one, other].map((name) => `.${name.replaceAll('`', '').toLowerCase()}`);
  const [short = '', long = ''] = [first, second].sort((a = '', b = '') => a.length - b.length);
  return short === long || (short.lastIndexOf('.') > 0 && long.endsWith(short));
}
