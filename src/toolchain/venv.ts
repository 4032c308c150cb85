import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError, errorMessage } from '../base/errors.js';
import { withLock } from '../base/lock.js';
import { ensureInstalled } from './install.js';
import { PIP_INSTALL, runPython } from './pip.js';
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

async function pipInstall(
  python: string,
  { name, version, sha256 }: Requirement,
  work: { title: string; scratch: string },
  context: Context,
): Promise<void> {
  const file = join(work.scratch, 'requirements.txt');
  // pip takes a checksum only from a file, and then wants one for each dependency: those come after.
  if (sha256) {
    await writeFile(file, `${name}==${version} --hash=sha256:${sha256}\n`);
    await runPython(python, [...PIP_INSTALL, '--no-deps', '-r', file], work, context);
  }
  await runPython(python, [...PIP_INSTALL, NO_COMPILING, `${name}==${version}`], work, context);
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
  const install = async (dir: string): Promise<void> => {
    const work = { title, scratch: join(dir, 'scratch') };
    await mkdir(work.scratch);
    await runPython(base.command, ['-m', 'venv', dir], work, context);
    for (const requirement of requirements)
      await pipInstall(join(dir, 'bin/python'), requirement, work, context);
    await rm(work.scratch, { recursive: true });
    await works(dir);
  };
  const dir = await ensureInstalled(
    { name: venvName(requirements[0], base), title, install, works },
    context,
  );
  if (!python) throw new EnvironmentError(`the Python in ${dir} does not start`, 'Run `bench doctor`.');
  return { dir, python, sitePackages: join(dir, `lib/python${minorOf(base.version)}/site-packages`) };
}

/** Adds packages that most runs can do without. If that fails, as with no network, the rest is kept and used. */
export async function addToVenv(
  { dir, python }: Venv,
  specifiers: string[],
  context: Context,
): Promise<void> {
  const work = { title: specifiers.join(' '), scratch: join(dir, 'scratch') };
  try {
    await withLock(dir, `install ${work.title}`, context, async () => {
      context.progress({ message: `Installing ${work.title}` });
      await mkdir(work.scratch, { recursive: true });
      await runPython(python.command, [...PIP_INSTALL, NO_COMPILING, ...specifiers], work, context).finally(
        () => rm(work.scratch, { recursive: true }),
      );
    });
  } catch (error) {
    context.signal.throwIfAborted();
    context.warn(`UDFs may not be able to use pandas or Arrow: ${errorMessage(error)}.`);
  }
}
