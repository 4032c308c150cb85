// Puts a typed table of this machine where Spark can read it.
import { basename, join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import type { Target } from '../../cluster/types.js';
import type { FilesTable } from '../../driver/tables.js';
import { localDisk } from '../find/disk.js';
import { isPartitioned, oneByOne, storedName, type DataFile } from '../find/files.js';
import { isHidden } from '../find/folder.js';
import { CODEC_ENDING, isGzip } from '../find/format.js';
import type { LocalOrigin } from '../find/locate.js';
import { readableFolder, tableFolder } from '../store/cache.js';
import { upload } from '../store/upload.js';
import type { TypedContent } from './content.js';
import { READABLE_FOLDER } from './parquet.js';

const fileUri = (path: string): string => `file://${path}`;

/** Spark knows a text file's codec by this. */
async function codecEnding({ path }: DataFile): Promise<string> {
  return isGzip(await localDisk.read(path, 0, 2)) ? '.gz' : (CODEC_ENDING.exec(path)?.[0] ?? '');
}

/** Spark passes over hidden names, fails on a colon, and takes partitions only from one folder. */
function isReadInPlace({ format, files, roots }: LocalOrigin, endings: string[]): boolean {
  const hasFitName = ({ path }: DataFile, at: number): boolean =>
    !isHidden(basename(path)) &&
    !path.includes(':') &&
    (format !== 'json' || path.endsWith('.gz') === (endings[at] === '.gz'));
  return files.every(hasFitName) && (roots.length === 1 || !files.some(isPartitioned));
}

async function whereItIs(
  origin: LocalOrigin,
  content: TypedContent,
  asOnePlace: boolean,
  { storage }: Target,
  context: Context,
): Promise<{ uris: string[]; basePath?: string }> {
  const { format, files, roots, isAsNamed } = origin;
  const endings: string[] = [];
  for (const file of files) endings.push(format === 'json' ? await codecEnding(file) : '');
  const readable = readableFolder(content.digest);
  if (storage.kind === 'file' && content.copied) return { uris: [fileUri(readable)] };
  if (storage.kind === 'file' && (format === 'delta' || isReadInPlace(origin, endings))) {
    if (isAsNamed && roots.length === 1) return { uris: roots.map(fileUri) };
    if (!asOnePlace) return oneByOne(files, fileUri);
  }
  const folder = `${tableFolder(content.digest)}/${content.copied ? READABLE_FOLDER : 'original'}`;
  for (const [at, file] of files.entries()) {
    const name = `${storedName(file, at, format)}${endings[at]}`;
    await upload(storage, content.copied ? join(readable, name) : file.path, `${folder}/${name}`, context);
  }
  return { uris: [storage.sparkUri(folder)] };
}

/** With `asOnePlace`, as an application takes it, files that lie among others are copied. */
export async function placeTyped(
  name: string,
  origin: LocalOrigin,
  content: TypedContent,
  asOnePlace: boolean,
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
    const { uris, basePath } = await whereItIs(origin, content, asOnePlace, target, context);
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
