// A program that comes as a Python package, in an environment of its own.
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { exists } from '../base/files.js';
import { ensureInstalled } from './install.js';
import { withInstaller } from './pip.js';
import { findPython } from './python.js';
import { DEFAULT_SPARK } from './versions.js';

export interface PinnedPackage {
  /** name==version. */
  package: string;
  /** Of each wheel that may be installed. */
  sha256: string[];
}

/** Gives the folder of its commands. Only a wheel is taken, so no compiler is needed. */
export async function ensureCommands(pinned: PinnedPackage, context: Context): Promise<string> {
  const title = pinned.package;
  const wanted = [title, ...pinned.sha256.map((hash) => `--hash=sha256:${hash}`)].join(' ');
  const install = (dir: string): Promise<void> =>
    withInstaller(dir, title, context, async ({ run, pip, list }) => {
      await run((await findPython(DEFAULT_SPARK)).command, '-m', 'venv', dir);
      await pip(dir, '--only-binary=:all:', '-r', await list('wanted.txt', [wanted]));
    });
  const name = `command-${digestOf([title, pinned.sha256])}`;
  const works = (dir: string): Promise<boolean> => exists(join(dir, 'bin/python'));
  return join(await ensureInstalled({ name, title, install, works }, context), 'bin');
}
