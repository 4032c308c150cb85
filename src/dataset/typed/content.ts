// What is known of a typed table on this machine before Spark has seen it.
import { open, readFile, realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { digestOf, sha256Of } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { sum } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import type { TableFormat } from '../../suite/model/types.js';
import { localDisk } from '../find/disk.js';
import { storedName } from '../find/data-files.js';
import { isGzip } from '../find/sniff.js';
import type { LocalOrigin } from '../find/locate.js';
import type { Reading } from '../import/reading.js';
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

/** Each piece is read while the last is hashed. Two buffers take turns, where a stream would make one for each. */
async function* piecesOf(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  const file = await open(path);
  try {
    let piece = await file.read(Buffer.alloc(PIECE_BYTES));
    let spare = Buffer.alloc(PIECE_BYTES);
    while (piece.bytesRead > 0) {
      signal.throwIfAborted();
      const next = file.read(spare);
      yield piece.buffer.subarray(0, piece.bytesRead);
      [spare, piece] = [piece.buffer, await next];
    }
  } finally {
    await file.close();
  }
}

export async function hashFiles(
  files: { path: string; bytes: number }[],
  signal: AbortSignal,
): Promise<string[]> {
  const hashes = [];
  for (const { path, bytes } of files) {
    signal.throwIfAborted();
    hashes.push(
      await sha256Of(bytes <= PIECE_BYTES ? [await localDisk.read(path, 0, bytes)] : piecesOf(path, signal)),
    );
  }
  return hashes;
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
  const hashes = await hashFiles(telling, signal);
  const named = telling.map((file, at) => [storedName(file, at, format), hashes[at]]);
  const size = format === 'delta' ? {} : { bytes: sum(files.map(({ bytes }) => bytes)), files: files.length };
  return {
    kind,
    format,
    digest: digestOf([table.columns ?? table.rename, named]),
    ...size,
    options: format === 'orc' ? { mergeSchema: 'true' } : {},
  };
}
