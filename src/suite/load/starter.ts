import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { exists } from '../../base/files.js';
import { displayPath, packagePath } from '../../base/paths.js';
import { STARTERS } from './find.js';

const IGNORED = '.gitignore';
const SCHEMA = 'suite.schema.json';

/** Writes a small suite that runs as it is, and returns its files' names. It replaces no file. */
export async function writeStarter(dir: string, kind: keyof typeof STARTERS = 'query'): Promise<string[]> {
  const facts = await stat(dir).catch(() => undefined);
  if (dir === '' || (facts && !facts.isDirectory())) {
    throw new InputError(`${JSON.stringify(dir)} is not a folder`, 'Name a folder. It need not exist yet.');
  }
  const entries = await readdir(packagePath('queries', STARTERS[kind]), { withFileTypes: true });
  const names = entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  const sources = new Map(names.map((name) => [name, packagePath('queries', STARTERS[kind], name)]));
  sources.set(SCHEMA, packagePath('queries', SCHEMA));

  await mkdir(dir, { recursive: true });
  const taken = (await readdir(dir)).filter((name) => sources.has(name.toLowerCase()));
  if (taken.length > 0) {
    throw new InputError(
      `${displayPath(dir)} already holds ${taken.join(', ')}`,
      'Name a new folder. Nothing was changed.',
    );
  }
  // Not copyFile, which would carry over the permissions of a read-only package.
  for (const [name, source] of sources)
    await writeFile(join(dir, name), await readFile(source), { flag: 'wx' });
  // A repository's own is left as it is.
  if (await exists(join(dir, IGNORED))) return [...sources.keys()];
  await writeFile(join(dir, IGNORED), '/output/\n__pycache__/\n', { flag: 'wx' });
  return [...sources.keys(), IGNORED];
}
