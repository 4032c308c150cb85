import { mkdir, mkdtemp, realpath, rm } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../../base/errors.js';
import { displayPath, homePath } from '../../base/paths.js';
import type { Environment } from '../../results/types.js';

const SUITE_FILE = /\.(ya?ml|sql|py|jar)$/i;

/** undefined if git fails or is missing. */
async function git(
  cwd: string,
  args: string[],
  more: { env?: NodeJS.ProcessEnv; input?: string } = {},
): Promise<string | undefined> {
  const { stdout, failed } = await execa('git', ['--no-optional-locks', ...args], {
    cwd,
    reject: false,
    ...more,
  });
  return failed ? undefined : stdout;
}

/** The commit of the repository that holds `dir`, unless it ignores `dir`, as it would an installed package. */
export async function gitState(dir: string): Promise<Environment['git']> {
  const [commit, changes, ignored] = await Promise.all([
    git(dir, ['rev-parse', '--verify', '--quiet', 'HEAD']),
    git(dir, ['status', '--porcelain', '--untracked-files=no']),
    git(dir, ['check-ignore', '.']),
  ]);
  return commit && !ignored ? { commit, dirty: Boolean(changes) } : undefined;
}

export interface Checkout {
  commit: string;
  /** Where a file of the working tree is in the copy. */
  pathOf: (file: string) => Promise<string>;
  remove: () => Promise<void>;
}

/** Copies what is under `dir` at `ref`, and all code beside it, using an index of its own. */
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
  await mkdir(homePath('tmp'), { recursive: true });
  const root = await mkdtemp(homePath('tmp', 'against-'));
  const remove = (): Promise<void> => rm(root, { recursive: true, force: true });
  const env = { GIT_INDEX_FILE: join(root, 'index') };
  const copy = join(root, commit.slice(0, 7));
  const prefix = (await git(dir, ['rev-parse', '--show-prefix'])) ?? '';
  await git(top, ['read-tree', '--no-sparse-checkout', commit], { env });
  const files = ((await git(top, ['ls-files', '-z'], { env })) ?? '').split('\0');
  const input = files.filter((file) => file && (file.startsWith(prefix) || SUITE_FILE.test(file))).join('\0');
  if (
    (await git(top, ['checkout-index', '-z', '--stdin', `--prefix=${copy}/`], { env, input })) === undefined
  ) {
    await remove();
    throw new InputError(
      `--against ${ref}: git could not copy the files of that commit`,
      'Check it with `git fsck`.',
    );
  }
  return { commit, remove, pathOf: async (file) => join(copy, relative(top, await realpath(file))) };
}
