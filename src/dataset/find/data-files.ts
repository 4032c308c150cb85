// A table's files, and the columns that their folders give.
import { basename } from 'node:path';
import { unescape } from 'node:querystring';
import type { TableFormat } from '../../suite/model/types.js';
import type { Disk, DiskEntry } from './disk.js';

export interface DataFile {
  path: string;
  /** Its path below the folder that was named, which may hold partitions such as year=2020. */
  name: string;
  bytes: number;
}

export interface Partition {
  name: string;
  value: string | null;
}

export const asFile = ({ path, bytes }: DiskEntry): DataFile => ({ path, name: basename(path), bytes });

/** Hadoop would take it for one, and read other files. */
export const looksLikeGlob = (path: string): boolean => /[\\*?[\]{}]/.test(path);

/** The folder that was named, or the file's own. */
export function rootOf({ path, name }: DataFile): string {
  return path.slice(0, -name.length - 1);
}

/** As in Spark, only the innermost run of key=value folders counts. `above` are the folders before that run. */
export function splitFolders({ name }: DataFile): { above: string[]; partitions: string[] } {
  const folders = name.split('/').slice(0, -1);
  const end = folders.findLastIndex((folder) => folder.includes('=')) + 1;
  const start = folders.slice(0, end).findLastIndex((folder) => !folder.includes('=')) + 1;
  return { above: folders.slice(0, start), partitions: folders.slice(start, end) };
}

export function partitionsOf(file: DataFile): Partition[] {
  return splitFolders(file).partitions.map((folder) => {
    const [name = '', value = ''] = folder.split(/=(.*)/s).map((part) => unescape(part));
    return { name, value: value === '__HIVE_DEFAULT_PARTITION__' || value === '' ? null : value };
  });
}

export const isPartitioned = (file: DataFile): boolean => splitFolders(file).partitions.length > 0;

/** How Spark is given each file by name, and still finds the partitions. */
export function oneByOne(
  files: DataFile[],
  uriOf: (path: string) => string,
): { uris: string[]; basePath?: string } {
  const partitioned = files.find(isPartitioned);
  return { uris: files.map(({ path }) => uriOf(path)), basePath: partitioned && uriOf(rootOf(partitioned)) };
}

/** Its name in bench's copy, which keeps its partitions. Delta's log names its files, so they keep their own. */
export function storedName(file: DataFile, at: number, format: TableFormat): string {
  return format === 'delta'
    ? file.name
    : [...splitFolders(file).partitions, `part-${at}.${format}`].join('/');
}

/** All of them or, where the disk allows only some, the largest. */
export function filesToOpen(files: DataFile[], { mostOpened }: Disk): DataFile[] {
  return files.length <= mostOpened
    ? files
    : files.toSorted((one, other) => other.bytes - one.bytes).slice(0, mostOpened);
}
