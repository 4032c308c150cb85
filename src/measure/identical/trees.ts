// How the working tree differs from the copy of a commit. The files say so, whatever git tracks or ignores.
import { lstat, readdir, readlink, realpath } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { isInside } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import type { Checkout } from '../prepare/git/git.js';
import { fileDigest } from '../prepare/helpers.js';

export type Trees = Pick<Checkout, 'top' | 'copy' | 'pathOf'>;

export interface DifferingPath {
  /** From the top of the tree. A folder that one side lacks stands for all that it holds. */
  path: string;
  kind: 'added' | 'removed' | 'changed';
}

export interface TreeDifference {
  paths: DifferingPath[];
  /** The links that are alike in both trees, and lead to what is not. */
  links: string[];
}

/** Python holds what it finds there to the source. */
const COMPILED = '__pycache__';
/** git keeps no other part of a file's mode. */
const OWNER_EXECUTES = 0o100;

async function walk(trees: Trees, folder: string, found: TreeDifference): Promise<void> {
  const [older, today] = await Promise.all([
    readdir(join(trees.copy, folder)).then((names) => new Set(names)),
    readdir(join(trees.top, folder)).then((names) => new Set(names)),
  ]);
  for (const name of distinct([...older, ...today]).sort()) {
    const path = join(folder, name);
    if (name === COMPILED) continue;
    if (!older.has(name)) found.paths.push({ path, kind: 'added' });
    else if (!today.has(name)) found.paths.push({ path, kind: 'removed' });
    else if (!(await isAlike(trees, path, found))) found.paths.push({ path, kind: 'changed' });
  }
}

/** Two folders are, and what differs inside them is added to `found`. */
async function isAlike(trees: Trees, path: string, found: TreeDifference): Promise<boolean> {
  const [olderFile, file] = [join(trees.copy, path), join(trees.top, path)];
  const [older, today] = await Promise.all([lstat(olderFile), lstat(file)]);
  if (older.isDirectory() && today.isDirectory()) {
    await walk(trees, path, found);
    return true;
  }
  if (older.isSymbolicLink() && today.isSymbolicLink()) {
    found.links.push(path);
    return (await readlink(olderFile)) === (await trees.pathOf(resolve(dirname(file), await readlink(file))));
  }
  if (!older.isFile() || !today.isFile() || older.size !== today.size) return false;
  if ((older.mode ^ today.mode) & OWNER_EXECUTES) return false;
  const [before, after] = await Promise.all([fileDigest(olderFile), fileDigest(file)]);
  return before === after;
}

export async function treeDifference(trees: Trees): Promise<TreeDifference> {
  const found: TreeDifference = { paths: [], links: [] };
  await walk(trees, '', found);
  const links: string[] = [];
  for (const link of found.links) {
    const place = join(trees.copy, link);
    const target = relative(trees.copy, await realpath(place).catch(() => readlink(place)));
    const leadsTo = ({ path }: DifferingPath): boolean => isInside(path, target) || isInside(target, path);
    if (!target.startsWith('../') && found.paths.some(leadsTo)) links.push(link);
  }
  return { paths: found.paths, links };
}
