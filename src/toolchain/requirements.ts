// A folder for each set of Python packages that a suite asks for. No Python is changed: the folder goes on its path.
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { exists } from '../base/files.js';
import { ensureInstalled } from './install.js';
import { PipError, withInstaller, type Installer } from './pip.js';
import {
  constraintsFor,
  DISTUTILS,
  needsDistutils,
  specifierOf,
  unsupportedIn,
  versionsAmong,
  type Supported,
} from './supported.js';
import type { Spark } from './types.js';
import { minorOf, PYARROW } from './versions.js';

export interface PythonPackages {
  folder: string;
  /** The same files, for executors on other machines. */
  archive: string;
}

const FOLDER = 'site-packages';
const ARCHIVE = 'packages.tar';
// Spark refuses an archive that has an entry for the folder itself.
const PACK = `
import os, sys, tarfile
with tarfile.open(sys.argv[1], "w") as archive:
    for name in os.listdir(sys.argv[2]):
        archive.add(os.path.join(sys.argv[2], name), name)
`;

/** Installs within the constraints, but for those that what is asked for contradicts. */
async function installWithin(
  constraints: Supported[],
  install: (some: Supported[]) => Promise<void>,
): Promise<void> {
  try {
    await install(constraints);
  } catch (error) {
    const contradicted = error instanceof PipError ? error.contradicted : [];
    const kept = constraints.filter(({ name }) => !contradicted.includes(name));
    if (kept.length === constraints.length) throw error;
    await installWithin(kept, install);
  }
}

/** `lines` are for pip, and `pinned` tells one set from another. */
export async function ensureRequirements(
  { lines, pinned }: { lines: string[]; pinned: string[] },
  { python, pythonVersion, version: spark }: Spark,
  context: Context,
): Promise<PythonPackages> {
  const title = "the suite's requirements";
  const constraints = constraintsFor(spark, pythonVersion);
  const withDistutils = needsDistutils(spark, pythonVersion);
  const installInto = async (dir: string, { scratch, run, pip, list }: Installer): Promise<void> => {
    const [folder, tools] = [join(dir, FOLDER), join(scratch, 'pip')];
    await mkdir(folder);
    // The user's Python may have no pip, or one that the system manages.
    await run(python, '-m', 'venv', tools);
    const add = (...args: string[]): Promise<void> => pip(tools, '--target', folder, ...args);
    const wanted = await list('wanted.txt', lines);
    await installWithin(constraints, async (some) =>
      add('-r', wanted, '-c', await list('wanted.txt.constraints', some.map(specifierOf))),
    );
    const names = await readdir(folder);
    // PySpark passes pandas data as Arrow.
    if (names.includes('pandas') && !names.includes('pyarrow')) await add('--no-deps', `pyarrow==${PYARROW}`);
    if (names.includes('pandas') && withDistutils)
      await add('--no-deps', `${DISTUTILS.name}==${DISTUTILS.version}`);
    // A package may depend on PySpark, which must be that of the Spark being measured.
    for (const name of names.filter((one) => /^(pyspark|py4j)(-|$)/.test(one)))
      await rm(join(folder, name), { recursive: true });
    await run(python, '-c', PACK, join(dir, ARCHIVE), folder);
  };
  const install = (dir: string): Promise<void> =>
    withInstaller(dir, title, context, (tools) => installInto(dir, tools));
  const name = `requirements-${digestOf([pinned, minorOf(pythonVersion), constraints, withDistutils])}`;
  const dir = await ensureInstalled(
    { name, title, install, works: (at) => exists(join(at, ARCHIVE)) },
    context,
  );
  const versions = versionsAmong(await readdir(join(dir, FOLDER)));
  for (const warning of unsupportedIn(versions, spark, `which ${title} bring`)) context.warn(warning);
  return { folder: join(dir, FOLDER), archive: join(dir, ARCHIVE) };
}
