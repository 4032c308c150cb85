// Puts a typed table of this machine where Spark can read it.
import { basename, join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import type { Target } from '../../cluster/types.js';
import type { FilesTable } from '../../driver/tables.js';
import { firstBytes, partitionsOf, rootOf, storedName, type LocalFile } from '../find/files.js';
import { isGzip } from '../find/format.js';
import type { LocalOrigin } from '../find/locate.js';
import { readableFolder, tableFolder } from '../store/cache.js';
import { upload } from '../store/upload.js';
import type { TypedContent } from './content.js';
import { READABLE_FOLDER } from './parquet.js';

const fileUri = (path: string): string => `file://${path}`;

/** Spark passes over hidden names, knows gzip by its name, and takes partitions only from one plain tree. */
function isReadInPlace(files: LocalFile[], zipped: boolean[]): boolean {
  const isPlainTree =
    distinct(files.map(rootOf)).length === 1 &&
    files.every((file) => file.name.split('/').length === partitionsOf(file).length + 1);
  return (
    files.every(
      ({ path }, at) =>
        !/^[._]/.test(basename(path)) && !path.includes(':') && zipped[at] === path.endsWith('.gz'),
    ) &&
    (isPlainTree || files.every((file) => partitionsOf(file).length === 0))
  );
}

async function whereItIs(
  { format, files }: LocalOrigin,
  content: TypedContent,
  { storage }: Target,
  context: Context,
): Promise<{ uris: string[]; basePath?: string }> {
  const root = rootOf(files[0] as LocalFile);
  const zipped: boolean[] = [];
  for (const { path } of files) zipped.push(format === 'json' && isGzip(await firstBytes(path, 2)));
  const readable = readableFolder(content.digest);
  if (storage.kind === 'file') {
    if (format === 'delta' || content.copied) return { uris: [fileUri(content.copied ? readable : root)] };
    const basePath = files.some((file) => partitionsOf(file).length > 0) ? fileUri(root) : undefined;
    if (isReadInPlace(files, zipped)) return { uris: files.map(({ path }) => fileUri(path)), basePath };
  }
  const folder = `${tableFolder(content.digest)}/${content.copied ? READABLE_FOLDER : 'original'}`;
  for (const [at, file] of files.entries()) {
    const name = `${storedName(file, at, format)}${zipped[at] ? '.gz' : ''}`;
    await upload(storage, content.copied ? join(readable, name) : file.path, `${folder}/${name}`, context);
  }
  return { uris: [storage.sparkUri(folder)] };
}

export async function placeTyped(
  name: string,
  origin: LocalOrigin,
  content: TypedContent,
  target: Target,
  context: Context,
): Promise<FilesTable> {
  const { format, files } = origin;
  const table = {
    kind: 'files',
    format,
    literal: true,
    select: content.select,
    options: content.options ?? {},
  } as const;
  if (format !== 'iceberg') {
    const { uris, basePath } = await whereItIs(origin, content, target, context);
    return { ...table, uris, options: { ...table.options, ...(basePath && { basePath }) } };
  }
  const cause = `table ${name} is Iceberg, which records where its files are, so it cannot be copied to HDFS`;
  if (target.storage.kind !== 'file') {
    if (target.localCores === undefined)
      throw new InputError(cause, 'Give a table that the cluster can reach, by URI or `catalog`.');
    context.warn(`${cause}. It is read from local files.`);
  }
  return { ...table, uris: files.map(({ path }) => fileUri(path)) };
}
