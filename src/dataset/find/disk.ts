// Where a table's files are looked for. The same rules then hold for paths and for URIs.
import {
  accessSync,
  closeSync,
  constants,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { readdir } from 'node:fs/promises';
import { relative, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { glob, isDynamicPattern } from 'tinyglobby';
import { errorCode, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { isUri } from '../../suite/load/overrides.js';

export interface DiskEntry {
  /** Absolute, or a URI. */
  path: string;
  isFolder: boolean;
  bytes: number;
  modifiedMs: number;
}

export interface Disk {
  /** What a path or a glob names. */
  expand(pattern: string): Promise<DiskEntry[]>;
  list(folder: string): Promise<DiskEntry[]>;
  /** The names in a folder, or none if it cannot be read, as may be so above a table. */
  names(folder: string): Promise<string[]>;
  read(path: string, offset: number, length: number): Promise<Buffer>;
  /** How many of a table's files are opened, to check them. */
  mostOpened: number;
}

export const shownPath = (path: string): string => (isUri(path) ? path : displayPath(path));

/** The folders that hold a path, nearest first. */
export function foldersAbove(path: string): string[] {
  const parent = /^(.*[^:/])\/[^/]+$/s.exec(path)?.[1];
  return parent === undefined ? [] : [parent, ...foldersAbove(parent)];
}

// Calls for each file are synchronous: for a table of many small files, that takes a fraction of the time.

export function localEntry(path: string): DiskEntry | undefined {
  try {
    const found = statSync(path);
    accessSync(path, constants.R_OK);
    if (found.isFile() || found.isDirectory())
      return { path, isFolder: found.isDirectory(), bytes: found.size, modifiedMs: found.mtimeMs };
  } catch (error) {
    if (errorCode(error) !== 'EACCES') return undefined;
    throw new InputError(`${displayPath(path)}: permission denied`, 'Make it readable, or use a copy.');
  }
  throw new InputError(`${displayPath(path)} is not a regular file`, 'Save its content to a file first.');
}

/** With its links followed, if it is on this machine. */
export function realFolder(folder: string): string {
  const [, scheme = '', path] = /^(file:)?(\/.*)/s.exec(folder) ?? [];
  return path === undefined ? folder : scheme + realpathSync(path);
}

export const localDisk: Disk = {
  async expand(pattern) {
    // A name that exists is taken as it is, even if it has brackets or stars.
    const named = localEntry(pattern);
    if (named || !isDynamicPattern(pattern)) return named ? [named] : [];
    // Folders that exist are literal too, so that "Data (copy)/*.csv" works.
    let base = resolve(pattern, '..');
    while (!localEntry(base)) base = resolve(base, '..');
    const options = { cwd: base, absolute: true, onlyFiles: false, expandDirectories: false };
    const paths = await glob(relative(base, pattern).replace(/[()]/g, '\\$&'), options);
    return paths.flatMap((path) => localEntry(resolve(path)) ?? []);
  },

  async list(folder) {
    await setImmediate();
    return readdirSync(folder).map((name) => {
      const unread = { path: `${folder}/${name}`, isFolder: false, modifiedMs: 0 };
      // Nothing under a name with a dot is read, so it need not be readable. A broken link is as an empty file.
      return name.startsWith('.')
        ? { ...unread, bytes: 1 }
        : (localEntry(unread.path) ?? { ...unread, bytes: 0 });
    });
  },

  names: (folder) => readdir(folder).catch(() => []),

  async read(path, offset, length) {
    // Lets an interrupt in.
    await setImmediate();
    const [file, buffer] = [openSync(path, 'r'), Buffer.allocUnsafe(length)];
    try {
      return buffer.subarray(0, readSync(file, buffer, 0, length, offset));
    } finally {
      closeSync(file);
    }
  },

  mostOpened: Infinity,
};
