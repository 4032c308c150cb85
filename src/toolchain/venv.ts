import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError, errorMessage } from '../base/errors.js';
import { withLock } from '../base/lock.js';
import { ensureInstalled } from './install.js';
import { withInstaller } from './pip.js';
import { probePython, type Python } from './python.js';
import { minorOf } from './versions.js';

export interface Requirement {
  name: string;
  version: string;
  sha256?: string;
}

export interface Venv {
  dir: string;
  python: Python;
  sitePackages: string;
}

const NO_COMPILING = '--only-binary=pyarrow,pandas,numpy';

export function venvName(main: Requirement, base: Python): string {
  return `${main.name}-${main.version}-python${minorOf(base.version)}`;
}

/** A virtual environment made from `base`, holding `requirements`. The first names it. */
export async function ensureVenv(
  title: string,
  base: Python,
  requirements: [Requirement, ...Requirement[]],
  context: Context,
): Promise<Venv> {
  let python: Python | undefined;
  const works = async (dir: string): Promise<boolean> => {
    python = await probePython(join(dir, 'bin/python'));
    return python !== undefined && python.hasArrow && minorOf(python.version) === minorOf(base.version);
  };
  const install = (dir: string): Promise<void> =>
    withInstaller(dir, title, context, async ({ run, pip, list }) => {
      await run(base.command, '-m', 'venv', dir);
      for (const { name, version, sha256 } of requirements) {
        const wanted = `${name}==${version}`;
        // pip takes a checksum only from a file, and then wants one for each dependency: those come after.
        const file = sha256 && (await list('requirements.txt', [`${wanted} --hash=sha256:${sha256}`]));
        if (file) await pip(dir, '--no-deps', '-r', file);
        await pip(dir, NO_COMPILING, wanted);
      }
      await works(dir);
    });
  const dir = await ensureInstalled(
    { name: venvName(requirements[0], base), title, install, works },
    context,
  );
  if (!python) throw new EnvironmentError(`the Python in ${dir} does not start`, 'Run `bench doctor`.');
  return { dir, python, sitePackages: join(dir, `lib/python${minorOf(base.version)}/site-packages`) };
}

/** Adds packages that most runs can do without. If that fails, as with no network, the rest is kept and used. */
export async function addToVenv({ dir }: Venv, specifiers: string[], context: Context): Promise<void> {
  const title = specifiers.join(' ');
  try {
    await withLock(dir, `install ${title}`, context, () => {
      context.progress({ message: `Installing ${title}` });
      return withInstaller(dir, title, context, ({ pip }) => pip(dir, NO_COMPILING, ...specifiers));
    });
  } catch (error) {
    context.signal.throwIfAborted();
    context.warn(`UDFs may not be able to use pandas or Arrow: ${errorMessage(error)}.`);
  }
}
