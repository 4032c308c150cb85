// Puts a typed table of this machine where Spark can read it.
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import type { Target } from '../../cluster/types.js';
import type { FilesTable } from '../../driver/tables.js';
import { isPartitioned, looksLikeGlob, oneByOne, storedName } from '../find/files.js';
import type { LocalOrigin } from '../find/locate.js';
import { codecEnding, hasFitName } from '../find/names.js';
import { readableFolder, tableFolder } from '../store/cache.js';
import { upload } from '../store/upload.js';
import type { TypedContent } from './content.js';
import { READABLE_FOLDER } from './parquet.js';

const fileUri = (path: string): string => `file://${path}`;

/** Spark takes partitions only from one folder. */
function isReadInPlace({ files, roots }: LocalOrigin, endings: (string | undefined)[]): boolean {
  return (
    files.every((file, at) => hasFitName(file, endings[at])) &&
    (roots.length === 1 || !files.some(isPartitioned))
  );
}

async function whereItIs(
  origin: LocalOrigin,
  content: TypedContent,
  asOnePlace: boolean,
  { storage }: Target,
  context: Context,
): Promise<{ uris: string[]; basePath?: string }> {
  const { format, files, roots, isAsNamed } = origin;
  const endings = [];
  for (const file of files) endings.push(format === 'json' ? await codecEnding(file) : undefined);
  const readable = readableFolder(content.digest);
  if (storage.kind === 'file' && content.copied) return { uris: [fileUri(readable)] };
  if (storage.kind === 'file' && (format === 'delta' || isReadInPlace(origin, endings))) {
    // An application does not escape the place that it is given. Delta takes no globs.
    const isMisread = asOnePlace && format !== 'delta' && roots.some(looksLikeGlob);
    if (isAsNamed && roots.length === 1 && !isMisread) return { uris: roots.map(fileUri) };
    if (!asOnePlace) return oneByOne(files, fileUri);
  }
  const folder = `${tableFolder(content.digest)}/${content.copied ? READABLE_FOLDER : 'original'}`;
  for (const [at, file] of files.entries()) {
    const name = `${storedName(file, at, format)}${endings[at] ?? ''}`;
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
