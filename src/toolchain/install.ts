import { mkdir, mkdtemp, readdir, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { exists, writeFileAtomic } from '../base/files.js';
import { withLock } from '../base/lock.js';
import { homePath } from '../base/paths.js';

const MARKER = '.installed';
const BEGUN = '.installing';

export interface Installation {
  /** Its folder in the toolchain. */
  name: string;
  /** Such as "Spark 4.1.2". */
  title: string;
  install(dir: string): Promise<unknown>;
  /** Whether a finished installation can still be used. */
  works(dir: string): Promise<boolean>;
}

export function isInstalled(name: string): Promise<boolean> {
  return exists(homePath('toolchain', name, MARKER));
}

/** A folder with neither marker may be the user's own Hadoop, under the same name. */
async function clear(dir: string, context: Context): Promise<void> {
  const names = await readdir(dir).catch((): string[] => []);
  if (names.length === 0 || names.includes(MARKER) || names.includes(BEGUN))
    return rm(dir, { recursive: true, force: true });
  const kept = await mkdtemp(`${dir}.kept-`);
  await rename(dir, kept);
  context.warn(`${dir} was not as bench made it, so it is kept as ${kept}.`);
}

/**
 * Installs once, however many commands ask, and returns the folder. A virtual environment cannot be
 * moved, so it is built in place and a marker, written last, tells whole from interrupted.
 */
export async function ensureInstalled(installation: Installation, context: Context): Promise<string> {
  const { name, title } = installation;
  await mkdir(homePath('toolchain'), { recursive: true });
  // Installations record their own path, which must outlast any link they were reached through.
  const dir = join(await realpath(homePath('toolchain')), name);
  const ready = async (): Promise<boolean> => (await isInstalled(name)) && installation.works(dir);
  if (await ready()) return dir;
  await withLock(dir, `install ${title}`, context, async () => {
    if (await ready()) return;
    context.note(`Installing ${title} in ${dir} (once)`);
    await clear(dir, context);
    await mkdir(dir);
    await writeFile(join(dir, BEGUN), '');
    try {
      await installation.install(dir);
      await writeFileAtomic(join(dir, MARKER), `${title}\n`);
      await rm(join(dir, BEGUN));
    } catch (error) {
      await rm(dir, { recursive: true, force: true });
      throw error;
    }
  });
  return dir;
}
