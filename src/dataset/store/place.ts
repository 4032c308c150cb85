// Gives Spark a table's own files: where they are if it can read them there, and otherwise as a copy.
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { writeJson } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import type { FilesTable } from '../../driver/tables.js';
import type { Runtime } from '../../driver/types.js';
import type { Storage } from '../../storage/types.js';
import type { Table } from '../../suite/model/types.js';
import { localDisk } from '../find/disk.js';
import { isPartitioned, looksLikeGlob, oneByOne, storedName, type DataFile } from '../find/data-files.js';
import { isHidden } from '../find/left-out.js';
import { CODEC_ENDING, isGzip } from '../find/sniff.js';
import type { LocalOrigin } from '../find/locate.js';
import { hashFiles, type TypedContent } from '../typed/content.js';
import { READABLE_FOLDER } from '../typed/parquet.js';
import { readableFolder, tableFolder } from './cache.js';
import { rewriteReadable } from './pyarrow.js';
import { readRecord, recordPath, stampsOf } from './records.js';

const fileUri = (path: string): string => `file://${path}`;

/** A stored file is named for its content and appears only when whole, so the right size means the right file. */
export async function upload(storage: Storage, file: string, path: string, context: Context): Promise<void> {
  const { size } = await stat(file);
  const isThere = async (): Promise<boolean> => (await storage.stat(path))?.bytes === size;
  if (await isThere()) return;
  const lock = homePath('data', 'work', `upload-${digestOf(storage.sparkUri(path))}`);
  await withLock(lock, 'upload a table', context, async () => {
    if (!(await isThere())) await storage.put(file, path, context);
  });
}

/** The files under names that Spark can read, and whether their own would do. */
async function fitNames({ format, files }: LocalOrigin): Promise<{ renamed: DataFile[]; areFit: boolean }> {
  const renamed: DataFile[] = [];
  let areFit = true;
  for (const [at, file] of files.entries()) {
    const { path } = file;
    let name = storedName(file, at, format);
    // Spark knows a text file's codec by its ending.
    if (format === 'csv' || format === 'json') {
      name += isGzip(await localDisk.read(path, 0, 2)) ? '.gz' : (CODEC_ENDING.exec(path)?.[0] ?? '');
      areFit &&= path.endsWith('.gz') === name.endsWith('.gz');
    }
    // It passes over a hidden name, and fails on a colon.
    areFit &&= !isHidden(basename(path)) && !path.includes(':');
    renamed.push({ ...file, name });
  }
  return { renamed, areFit };
}

/** The URI of the user's own file or folder, if Spark reads the table by that alone. */
function ownUri({ format, roots, isAsNamed }: LocalOrigin, isForApplication: boolean): string | undefined {
  // An application does not escape the place that it is given. Delta takes no globs.
  const isMisread = isForApplication && format !== 'delta' && roots.some(looksLikeGlob);
  return isAsNamed && roots.length === 1 && !isMisread ? `file://${roots[0]}` : undefined;
}

/** Gives an application a CSV table as its author knows it, with its own header and dialect. `digest` is that of its rows. */
export async function placeOriginal(
  table: Table,
  origin: LocalOrigin,
  digest: string,
  storage: Storage,
  context: Context,
): Promise<string> {
  const { files, roots } = origin;
  const { renamed, areFit } = await fitNames(origin);
  const own = storage.kind === 'file' && areFit && ownUri(origin, true);
  if (own) return own;
  // Files of different folders may share a name.
  const copied = areFit && roots.length === 1 && !roots.some(looksLikeGlob) ? files : renamed;
  const names = copied.map(({ name }) => name);
  const record = recordPath(`hashes-${digestOf(stampsOf(table, files))}`);
  let hashes = await readRecord<string[]>(record);
  if (!hashes) {
    hashes = await hashFiles(files, context.signal);
    await writeJson(record, hashes);
  }
  const folder = `${tableFolder(digest)}/original-${digestOf([names, hashes])}`;
  for (const { path, name } of copied) await upload(storage, path, `${folder}/${name}`, context);
  const isOneFile = roots.length === 1 && roots[0] === files[0]?.path;
  return storage.sparkUri(isOneFile ? `${folder}/${names[0]}` : folder);
}

/** An application takes one place, so for it, files that lie among others are copied. */
export async function placeTyped(
  table: Table,
  origin: LocalOrigin,
  { digest, copied, select, options = {} }: TypedContent,
  isForApplication: boolean,
  runtime: Runtime,
  context: Context,
): Promise<FilesTable> {
  const { format, files, roots } = origin;
  const { storage, localCores } = runtime.target;
  const at = (uris: string[], basePath?: string): FilesTable => ({
    kind: 'files',
    format,
    literal: true,
    select,
    options: { ...options, ...(basePath && { basePath }) },
    uris,
  });
  if (format === 'iceberg') {
    const cause = `table ${table.name} is Iceberg, which records where its files are, so it cannot be copied to HDFS`;
    if (storage.kind !== 'file') {
      if (localCores === undefined)
        throw new InputError(cause, 'Give a table that the cluster can reach, by URI or `catalog`.');
      context.warn(`${cause}. It is read from local files.`);
    }
    return at(files.map(({ path }) => fileUri(path)));
  }

  const readable = readableFolder(digest);
  if (copied) await rewriteReadable(table, readable, runtime, context);
  if (copied && storage.kind === 'file') return at([fileUri(readable)]);
  const { renamed, areFit } = await fitNames(origin);
  // Spark takes partitions only from one folder.
  const isReadInPlace = format === 'delta' || (areFit && (roots.length === 1 || !files.some(isPartitioned)));
  if (storage.kind === 'file' && isReadInPlace) {
    const own = ownUri(origin, isForApplication);
    if (own) return at([own]);
    const { uris, basePath } = oneByOne(files, fileUri);
    if (!isForApplication) return at(uris, basePath);
  }
  const folder = `${tableFolder(digest)}/${copied ? READABLE_FOLDER : 'original'}`;
  for (const { path, name } of renamed)
    await upload(storage, copied ? join(readable, name) : path, `${folder}/${name}`, context);
  return at([storage.sparkUri(folder)]);
}
