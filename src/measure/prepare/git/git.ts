import { readlink, realpath, rm, symlink } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { execa } from 'execa';
import { temporaryFolder } from '../../../base/claims.js';
import { InputError } from '../../../base/errors.js';
import { exists, isInside } from '../../../base/files.js';
import { absolute, displayPath } from '../../../base/paths.js';
import type { Environment } from '../../../results/types.js';

/** A git hook sets these for its own repository, and they would mislead git in any other folder. */
const INHERITED = Object.fromEntries(
  ['DIR', 'WORK_TREE', 'INDEX_FILE', 'COMMON_DIR', 'PREFIX'].map((name) => [`GIT_${name}`, undefined]),
);

const [LINK, SUBMODULE] = ['120000', '160000'];

/** undefined if git fails or is missing. */
export async function git(
  cwd: string,
  args: string[],
  env: NodeJS.ProcessEnv = {},
): Promise<string | undefined> {
  const { stdout, failed } = await execa('git', ['--no-optional-locks', ...args], {
    cwd,
    reject: false,
    env: { ...INHERITED, ...env },
  });
  return failed ? undefined : stdout;
}

/**
 * The commit of the repository that holds `dir`, unless it ignores `dir`, as it would an installed package.
 * It is also dirty if it does not track one of `files`.
 */
export async function gitState(dir: string, files: string[]): Promise<Environment['git']> {
  const [commit, changes, ignored, top] = await Promise.all([
    git(dir, ['rev-parse', '--verify', '--quiet', 'HEAD']),
    git(dir, ['status', '--porcelain', '--untracked-files=no']),
    git(dir, ['check-ignore', '.']),
    git(dir, ['rev-parse', '--show-toplevel']),
  ]);
  if (!commit || ignored || !top) return undefined;
  const inside = (await Promise.all(files.map((file) => realpath(file)))).filter((file) =>
    isInside(file, top),
  );
  const untracked =
    inside.length > 0 && (await git(top, ['--literal-pathspecs', 'ls-files', '--others', '--', ...inside]));
  return { commit, dirty: Boolean(changes) || Boolean(untracked) };
}

/** The files of a working tree that git does not hold. A folder with only such files stands for them. */
export async function untrackedIn(top: string, options: string[] = []): Promise<string[]> {
  const listing = (await git(top, ['ls-files', '--others', '--directory', '-z', ...options])) ?? '';
  return listing.split('\0').flatMap((path) => (path ? resolve(top, path) : []));
}

/** The files that git holds, and that may differ from the commit's. `git diff` would rewrite the user's index. */
export async function maybeChanged({ top, commit }: Checkout): Promise<string[]> {
  const options = ['--name-only', '-z', '--no-renames', '--ignore-submodules=none'];
  const listing = await git(top, ['diff-index', ...options, commit, '--']);
  // If git cannot say, any file may differ.
  return (listing?.split('\0').filter(Boolean) ?? ['.']).map((path) => join(top, path));
}

export interface Checkout {
  commit: string;
  /** The working tree, and the folder that holds it as it was at the commit. */
  top: string;
  copy: string;
  /** Where a file of the working tree is in the copy. Any other file stays where it is. */
  pathOf: (file: string) => Promise<string>;
  warnings: string[];
  remove: () => Promise<void>;
}

interface Copied {
  links: string[];
  /** Submodules whose commit is not here. */
  missing: string[];
}

/** Copies a commit with its submodules, using an index of its own. Undefined if git cannot. */
async function copyTree(
  repository: string,
  commit: string,
  to: string,
  index: string,
): Promise<Copied | undefined> {
  const env = { GIT_INDEX_FILE: index };
  await rm(index, { force: true });
  if ((await git(repository, ['read-tree', '--no-sparse-checkout', commit], env)) === undefined)
    return undefined;
  const listing = (await git(repository, ['ls-files', '--stage', '-z'], env)) ?? '';
  if ((await git(repository, ['checkout-index', '--all', `--prefix=${to}/`], env)) === undefined)
    return undefined;
  const copied: Copied = { links: [], missing: [] };
  for (const [, mode, id = '', path = ''] of listing.matchAll(/(\d+) (\w+) \d\t([^\0]*)/g)) {
    if (mode === LINK) copied.links.push(join(to, path));
    if (mode !== SUBMODULE) continue;
    const inner = join(repository, path);
    const found = (await exists(join(inner, '.git')))
      ? await copyTree(inner, id, join(to, path), index)
      : undefined;
    copied.links.push(...(found?.links ?? []));
    copied.missing.push(...(found?.missing ?? [inner]));
  }
  return copied;
}

/** Follows links only until the path is in the working tree, since the commit has links of its own. */
async function entering(top: string, path: string): Promise<string> {
  if (dirname(path) === path) return path;
  const here = join(await entering(top, dirname(path)), basename(path));
  return isInside(here, top) ? here : realpath(here).catch(() => here);
}

/** Copies the whole of the repository that holds `dir`, as it was at `ref`. */
export async function checkOut(dir: string, ref: string): Promise<Checkout> {
  const top = await git(dir, ['rev-parse', '--show-toplevel']);
  if (top === undefined) {
    throw new InputError(
      `--against needs git and a suite in a git repository, and ${displayPath(dir)} is not in one`,
      'Commit the suite, or compare with a stored run by --baseline.',
    );
  }
  const commit = await git(top, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
  if (commit === undefined) {
    throw new InputError(
      `--against ${ref}: ${displayPath(top)} has no such commit`,
      'Name a branch, tag or commit. In a shallow clone, fetch it first.',
    );
  }
  const { dir: folder, remove } = await temporaryFolder('against');
  const root = await realpath(folder);
  const copy = join(root, commit.slice(0, 7));
  const copied = await copyTree(top, commit, copy, join(root, 'index'));
  if (!copied) {
    await remove();
    throw new InputError(
      `--against ${ref}: git could not copy the files of that commit`,
      'Check it with `git fsck`.',
    );
  }
  const pathOf = async (file: string): Promise<string> => {
    if (isInside(file, copy)) return file;
    const path = await entering(top, absolute(file));
    return isInside(path, top) ? join(copy, relative(top, path)) : path;
  };
  // A link must lead where it did from the working tree, and to the older file if that is in the repository.
  for (const link of copied.links) {
    const target = await readlink(link).catch(() => undefined);
    if (target === undefined) continue;
    const moved = await pathOf(resolve(dirname(join(top, relative(copy, link))), target));
    await rm(link);
    await symlink(moved, link);
  }
  const warnings = copied.missing.map(
    (path) =>
      `--against ${ref}: submodule ${displayPath(path)} is empty on the older side, as its commit is not here. Run \`git submodule update --init\`, and fetch in it.`,
  );
  return { commit, top, copy, pathOf, warnings, remove };
}
