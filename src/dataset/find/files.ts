import { access, constants, open, stat } from 'node:fs/promises';
import { basename, join, relative, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { glob, isDynamicPattern } from 'tinyglobby';
import { errorCode, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import type { TableFormat } from '../../suite/model/types.js';

export interface LocalFile {
  path: string;
  /** Its path below the folder that was named, which may hold partitions such as year=2020. */
  name: string;
}

export interface Partition {
  name: string;
  value: string | null;
}

const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

export async function kindOf(path: string): Promise<'file' | 'folder' | undefined> {
  try {
    const found = await stat(path);
    await access(path, constants.R_OK);
    if (found.isFile() || found.isDirectory()) return found.isFile() ? 'file' : 'folder';
  } catch (error) {
    if (errorCode(error) !== 'EACCES') return undefined;
    throw new InputError(`${displayPath(path)}: permission denied`, 'Make it readable, or use a copy.');
  }
  throw new InputError(`${displayPath(path)} is not a regular file`, 'Save its content to a file first.');
}

/** Leaves out what Spark does: names that start with a dot or an underscore, such as _SUCCESS. `hidden` keeps the latter. */
export async function filesUnder(dir: string, hidden = false): Promise<LocalFile[]> {
  const names = await glob('**', { cwd: dir });
  return names
    .filter((name) => hidden || !name.split('/').some((part) => part.startsWith('_') && !part.includes('=')))
    .sort(NATURAL_ORDER.compare)
    .map((name) => ({ path: join(dir, name), name }));
}

/** A name that exists is taken as it is, even if it has brackets or stars. */
export async function expand(pattern: string, dir: string): Promise<string[]> {
  let paths = [resolve(dir, pattern)];
  if (!(await kindOf(resolve(dir, pattern))) && isDynamicPattern(pattern)) {
    // Folders that exist are literal too, so that "Data (copy)/*.csv" works.
    let base = resolve(dir, pattern, '..');
    while (!(await kindOf(base))) base = resolve(base, '..');
    const options = { cwd: base, absolute: true, onlyFiles: false, expandDirectories: false };
    const rest = relative(base, resolve(dir, pattern)).replace(/[()]/g, '\\$&');
    paths = (await glob(rest, options)).filter((path) => !/^_/.test(basename(path)) || /^_/.test(rest));
  }
  return paths.sort(NATURAL_ORDER.compare);
}

export async function firstBytes(path: string, length: number, from = 0): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, from);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** The folder that was named, or the file's own. */
export function rootOf({ path, name }: LocalFile): string {
  return path.slice(0, -name.length - 1);
}

const partitionFolders = ({ name }: LocalFile): string[] =>
  name
    .split('/')
    .slice(0, -1)
    .filter((folder) => folder.includes('='));

export function partitionsOf(file: LocalFile): Partition[] {
  return partitionFolders(file).map((folder) => {
    const [name = '', value = ''] = folder.split(/=(.*)/s).map((part) => unescape(part));
    return { name, value: value === '__HIVE_DEFAULT_PARTITION__' || value === '' ? null : value };
  });
}

/** Its name in bench's copy, which keeps its partitions. Delta's log names its files, so they keep their own. */
export function storedName(file: LocalFile, at: number, format: TableFormat): string {
  return format === 'delta' ? file.name : [...partitionFolders(file), `part-${at}.${format}`].join('/');
}
