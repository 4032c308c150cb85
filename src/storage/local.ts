import { constants } from 'node:fs';
import { copyFile, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { EnvironmentError, errorCode } from '../base/errors.js';
import { exists, temporaryName, writeFileAtomic } from '../base/files.js';
import type { StorageEntry, Storage } from './types.js';

async function entryAt(path: string): Promise<StorageEntry | undefined> {
  try {
    const stats = await stat(path);
    const type = stats.isDirectory() ? 'directory' : 'file';
    return { name: basename(path), type, bytes: type === 'file' ? stats.size : 0, modifiedMs: stats.mtimeMs };
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function localStorage(dir: string): Storage {
  const at = (path: string): string => resolve(dir, path);
  return {
    kind: 'file',
    sparkUri: (path) => `file://${at(path)}`,
    stat: (path) => entryAt(at(path)),

    async list(path) {
      const entry = await entryAt(at(path));
      if (entry?.type !== 'directory') return entry ? [entry] : [];
      const names = (await readdir(at(path))).sort();
      const entries = await Promise.all(names.map((name) => entryAt(join(at(path), name))));
      return entries.filter((found) => found !== undefined);
    },

    async read(path, range) {
      if (range?.length === 0) return Readable.from([]);
      const file = await open(at(path));
      return file.createReadStream(range && { start: range.offset, end: range.offset + range.length - 1 });
    },

    async put(localFile, path) {
      await mkdir(dirname(at(path)), { recursive: true });
      const temporary = temporaryName(at(path));
      try {
        await copyFile(localFile, temporary, constants.COPYFILE_FICLONE);
        await rename(temporary, at(path));
      } finally {
        await rm(temporary, { force: true });
      }
    },

    write: (path, content) => writeFileAtomic(at(path), content),

    async rename(from, to) {
      if (await exists(at(to)))
        throw new EnvironmentError(`${at(to)} already exists`, 'Remove it, then try again.');
      await mkdir(dirname(at(to)), { recursive: true });
      await rename(at(from), at(to));
    },

    remove: (path) => rm(at(path), { recursive: true, force: true }),
  };
}
