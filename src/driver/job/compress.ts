// Keeps an ended job's event log as zstd, under a name that Spark's History Server reads.
import { createReadStream, createWriteStream } from 'node:fs';
import { readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { errorCode } from '../../base/errors.js';
import { temporaryName } from '../../base/files.js';
import { decode } from '../../eventlog/codecs/decode.js';
import { encodeZstd } from '../../eventlog/codecs/zstd.js';
import { DamagedError } from '../../eventlog/files/unreadable.js';

/** As Spark names a log. The user's own application may choose a codec. */
const LOG_NAME = /^[^.]+(?:\.(zstd|lz4|lzf|snappy))?(?:\.inprogress)?$/;

/** Hadoop's checksums, which would make it refuse a changed log, and what a kill left of a replacement. */
const LEFTOVER = /^\..*\.(crc|tmp)$/;

export const codecOf = (path: string): string | undefined => LOG_NAME.exec(basename(path))?.[1];

export async function* fileBytes(path: string): AsyncGenerator<Buffer> {
  yield* createReadStream(path);
}

/** A kill, a crash or a full disk leaves the old content or the new. */
export async function replaceFile(path: string, content: AsyncIterable<Uint8Array>): Promise<void> {
  const temporary = temporaryName(path);
  const { mode } = await stat(path);
  try {
    await pipeline(content, createWriteStream(temporary, { mode, flush: true }));
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** The files of a job's logs, with the parts of a rolling one. Leftovers are removed. */
export async function tidiedLogs(eventLogDir: string): Promise<string[]> {
  const entries = await readdir(eventLogDir, { recursive: true, withFileTypes: true }).catch(() => []);
  const logs: string[] = [];
  for (const { name, parentPath } of entries.filter((entry) => entry.isFile())) {
    if (LEFTOVER.test(name)) await rm(join(parentPath, name), { force: true });
    else logs.push(join(parentPath, name));
  }
  return logs;
}

/** The content changes before the name, so a kill never leaves two logs. bench knows a codec by the content. */
export async function compressLog(path: string, events: AsyncIterable<Buffer>): Promise<void> {
  await replaceFile(path, encodeZstd(events));
  const name = basename(path).replace(/(\.\w+)??(\.inprogress)?$/, '.zstd$2');
  await rename(path, join(dirname(path), name));
}

/** Call it once the secrets are gone, and while no sample is timed. It also finishes what a kill cut short. */
export async function compressLogs(eventLogDir: string): Promise<void> {
  try {
    for (const path of await tidiedLogs(eventLogDir)) {
      if (!LOG_NAME.test(basename(path)) || codecOf(path) === 'zstd') continue;
      // A rolling log's status is the name of an empty file.
      if ((await stat(path)).size > 0) await compressLog(path, decode(fileBytes(path)));
    }
  } catch (error) {
    // The log is as it was, so a full disk or a damaged log need not cost the run its samples.
    if (errorCode(error) === undefined && !(error instanceof DamagedError)) throw error;
  }
}
