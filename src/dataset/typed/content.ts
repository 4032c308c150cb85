// What is known of a typed table on this machine before Spark has seen it.
import { createReadStream } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { digestOf, sha256Of } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { sum } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import type { TableFormat } from '../../suite/model/types.js';
import { localDisk } from '../find/disk.js';
import { storedName } from '../find/files.js';
import { isGzip } from '../find/format.js';
import type { LocalOrigin } from '../find/locate.js';
import type { Reading } from '../import/source.js';
import type { ParquetFacts } from './parquet.js';

/** A table that Spark reads as it is stored. Only Parquet's rows and columns are known with no Spark. */
export interface TypedContent extends Partial<ParquetFacts> {
  kind: 'typed';
  format: TableFormat;
  digest: string;
  bytes?: number;
  files?: number;
}

const PIECE_BYTES = 1 << 20;

export async function hashFile(
  { path, bytes }: { path: string; bytes: number },
  signal: AbortSignal,
): Promise<string> {
  signal.throwIfAborted();
  // A stream reads ahead while the last piece is hashed, but takes longer to open than a small file takes to read.
  if (bytes <= PIECE_BYTES) return sha256Of([await localDisk.read(path, 0, bytes)]);
  return sha256Of(createReadStream(path, { highWaterMark: PIECE_BYTES, signal }));
}

/** Its files are found by the absolute paths that it records, so a copy would be read from the original. */
async function icebergDigest(file: string): Promise<string> {
  const bytes = await readFile(file);
  const folder = dirname(dirname(file));
  let text: string, location: unknown;
  try {
    text = (isGzip(bytes) ? gunzipSync(bytes) : bytes).toString();
    ({ location } = JSON.parse(text) as { location?: unknown });
  } catch {
    throw new InputError(`${displayPath(file)} is damaged`, "Name the table's previous .metadata.json file.");
  }
  const recorded = await realpath(String(location).replace(/^file:/, '')).catch(() => undefined);
  if (recorded === (await realpath(folder))) return digestOf(text);
  throw new InputError(
    `${displayPath(folder)} is an Iceberg table that was moved or copied from ${String(location)}, where it would still be read`,
    "Give the table there, or rewrite its paths with Iceberg's rewrite_table_path.",
  );
}

export async function typedContent(
  { format, files }: LocalOrigin,
  { table, signal }: Reading,
): Promise<TypedContent> {
  const kind = 'typed';
  if (format === 'iceberg')
    return { kind, format, digest: digestOf([table.columns, await icebergDigest(files[0]?.path ?? '')]) };
  // Delta never changes a data file, so its log says all.
  const telling = format === 'delta' ? files.filter(({ name }) => name.startsWith('_delta_log/')) : files;
  const hashes = [];
  for (const [at, file] of telling.entries())
    hashes.push([storedName(file, at, format), await hashFile(file, signal)]);
  const size = format === 'delta' ? {} : { bytes: sum(files.map(({ bytes }) => bytes)), files: files.length };
  return {
    kind,
    format,
    digest: digestOf([table.columns ?? table.rename, hashes]),
    ...size,
    options: format === 'orc' ? { mergeSchema: 'true' } : {},
  };
}
