// An application opens files itself, and the copy of a commit has only those that git holds.
import { lstat, mkdir, readdir, symlink } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { isInside } from '../../../base/files.js';
import { listSome } from '../../../base/lists.js';
import { displayPath } from '../../../base/paths.js';
import { literally } from '../../../base/secrets.js';
import type { Variant } from '../../../suite/model/types.js';
import { untrackedIn, type Checkout } from './git.js';

/** The older side must not run today's code. */
const CODE = /\.py$|\/__pycache__$/;

/** Makes a folder of the copy. False if the commit has a file or a link on the way, which could lead out of it. */
async function makeFolder(folder: string, copy: string): Promise<boolean> {
  if (folder === copy) return true;
  if (!(await makeFolder(dirname(folder), copy))) return false;
  const found = await lstat(folder).catch(() => mkdir(folder));
  return found?.isDirectory() ?? true;
}

/** Links `path` into the copy, or else what it holds. Returns what it linked. */
async function link(path: string, checkout: Checkout, own: string[]): Promise<string[]> {
  const { top, copy } = checkout;
  const place = join(copy, relative(top, path));
  if (CODE.test(path) || !(await makeFolder(dirname(place), copy))) return [];
  const found = await lstat(place).catch(() => undefined);
  const isOpened = (found || own.some((one) => isInside(one, place))) && (await lstat(path)).isDirectory();
  if (!isOpened) return found ? [] : symlink(path, place).then(() => [path]);
  await makeFolder(place, copy);
  const linked: string[] = [];
  for (const name of await readdir(path)) linked.push(...(await link(join(path, name), checkout, own)));
  return linked;
}

/**
 * Gives the older side's applications their folders, and links to the files that git does not hold. Folders that are
 * `writable` stay the copy's own, since a job may replace them. Returns warnings.
 */
export async function furnishCopy(
  checkout: Checkout,
  older: Variant[],
  writable: string[],
): Promise<string[]> {
  const applications = older.filter(({ kind }) => kind === 'submit');
  if (applications.length === 0) return [];
  const { top, copy } = checkout;
  for (const { cwd } of applications) if (cwd && isInside(cwd, copy)) await makeFolder(cwd, copy);
  const linked: string[] = [];
  for (const path of await untrackedIn(top)) linked.push(...(await link(path, checkout, writable)));
  // Most are of no concern, such as a virtual environment.
  const text = applications.flatMap(({ source, args }) => [source, ...args, '']).join('\n');
  const named = linked.filter((path) =>
    new RegExp(`["'/=\\n]${literally(basename(path))}["'/\\n]`).test(text),
  );
  return named.length > 0
    ? [`git does not hold ${listSome(named.map(displayPath))}, so both sides of --against use today's.`]
    : [];
}
