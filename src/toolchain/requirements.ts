// A folder for each set of Python packages that a suite asks for. No Python is changed: the folder goes on its path.
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { exists } from '../base/files.js';
import { ensureInstalled } from './install.js';
import { PIP_INSTALL, runPython } from './pip.js';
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

/** `lines` are for pip, and `pinned` tells one set from another. */
export async function ensureRequirements(
  { lines, pinned }: { lines: string[]; pinned: string[] },
  { python, pythonVersion }: Spark,
  context: Context,
): Promise<PythonPackages> {
  const title = "the suite's requirements";
  const install = async (dir: string): Promise<void> => {
    const work = { title, scratch: join(dir, 'scratch') };
    const [folder, list, tools] = [
      join(dir, FOLDER),
      join(work.scratch, 'wanted.txt'),
      join(work.scratch, 'pip'),
    ];
    await mkdir(work.scratch);
    await mkdir(folder);
    await writeFile(list, `${lines.join('\n')}\n`);
    // The user's Python may have no pip, or one that the system manages.
    await runPython(python, ['-m', 'venv', tools], work, context);
    const pip = (...args: string[]): Promise<void> =>
      runPython(join(tools, 'bin/python'), [...PIP_INSTALL, '--target', folder, ...args], work, context);
    await pip('-r', list);
    const names = await readdir(folder);
    // PySpark passes pandas data as Arrow.
    if (names.includes('pandas') && !names.includes('pyarrow')) await pip('--no-deps', `pyarrow==${PYARROW}`);
    // A package may depend on PySpark, which must be that of the Spark being measured.
    for (const name of names.filter((one) => /^(pyspark|py4j)(-|$)/.test(one)))
      await rm(join(folder, name), { recursive: true });
    await runPython(python, ['-c', PACK, join(dir, ARCHIVE), folder], work, context);
    await rm(work.scratch, { recursive: true });
  };
  const name = `requirements-${digestOf([pinned, minorOf(pythonVersion)])}`;
  const dir = await ensureInstalled(
    { name, title, install, works: (at) => exists(join(at, ARCHIVE)) },
    context,
  );
  return { folder: join(dir, FOLDER), archive: join(dir, ARCHIVE) };
}
