import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { exists } from '../../base/files.js';
import { didYouMean } from '../../base/nearest.js';
import { absolute, packagePath } from '../../base/paths.js';
import { sqlFilesIn } from './files/names.js';

/** The folders under queries/ that `bench init` copies. They are not built-in suites. */
export const STARTERS = { query: 'starter', writes: 'starter-writes' };

async function suiteFileIn(dir: string): Promise<string | undefined> {
  for (const file of [join(dir, 'suite.yaml'), join(dir, 'suite.yml')]) if (await exists(file)) return file;
  return undefined;
}

export async function builtInSuites(): Promise<string[]> {
  const folders = (await readdir(packagePath('queries')))
    .filter((name) => !Object.values(STARTERS).includes(name))
    .sort();
  const files = await Promise.all(folders.map((name) => suiteFileIn(packagePath('queries', name))));
  return folders.filter((_, index) => files[index]);
}

/** The SQL files in and below a folder, if `name` is one that has some and no suite file. */
export async function sqlFolder(name: string): Promise<string[] | undefined> {
  const facts = await stat(absolute(name)).catch(() => undefined);
  if (!facts?.isDirectory() || (await builtInSuites()).includes(name) || (await suiteFileIn(absolute(name))))
    return undefined;
  const files = await sqlFilesIn(absolute(name));
  return files.length > 0 ? files : undefined;
}

/** The file of a built-in suite, or of the one at a path. A built-in name wins: ./movies means the folder. */
export async function findSuiteFile(name: string): Promise<string> {
  const builtIn = await builtInSuites();
  if (builtIn.includes(name)) return packagePath('queries', name, 'suite.yaml');
  const facts = await stat(absolute(name)).catch(() => undefined);
  if (!facts) {
    throw new InputError(
      `${name} is neither a built-in suite nor a file`,
      didYouMean(name, builtIn) ??
        `Give the path of a suite.yaml, SQL files, scripts, or one of: ${builtIn.join(', ')}.`,
    );
  }
  if (/\.(jar|csv|parquet)$/i.test(name)) {
    throw new InputError(
      `${name} is neither a suite nor a SQL file`,
      /\.jar$/i.test(name)
        ? 'Name it in a suite.yaml. `bench init DIR` writes one to start from.'
        : 'Give a data file as --table NAME=PATH.',
    );
  }
  const file = facts.isDirectory() ? await suiteFileIn(absolute(name)) : name;
  if (!file)
    throw new InputError(
      `${name} has no suite.yaml and no .sql file`,
      `Name the suite file or the scripts, or write one with \`bench init ${name}\`.`,
    );
  return absolute(file);
}
