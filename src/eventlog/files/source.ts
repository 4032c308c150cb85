import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { errorCode } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';

/** Where a log is kept. HDFS storage has this shape, apart from `show`. */
export interface LogSource {
  /** undefined if nothing is there. */
  stat(path: string): Promise<{ type: 'file' | 'directory'; bytes: number } | undefined>;
  list(path: string): Promise<{ name: string }[]>;
  read(path: string): Promise<Readable>;
  /** The path as messages show it. */
  show(path: string): string;
}

const CHUNK_BYTES = 1 << 20;

export const localFiles: LogSource = {
  async stat(path) {
    try {
      const found = await stat(path);
      return { type: found.isDirectory() ? 'directory' : 'file', bytes: found.size };
    } catch (error) {
      if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
      throw error;
    }
  },
  list: async (path) => (await readdir(path)).map((name) => ({ name })),
  read: (path) => Promise.resolve(createReadStream(path, { highWaterMark: CHUNK_BYTES })),
  show: (path) => displayPath(resolve(path)),
};
