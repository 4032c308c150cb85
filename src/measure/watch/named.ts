// The files that code may read, going by the paths that its text spells out, whole or in parts.
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { isInside } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import { RESULTS_FILE } from '../../base/outputs.js';

const FILE_NAME = /[\p{L}\p{N}_./-]+\.[A-Za-z]\w*/gu;
/** What a quoted text begins with, up to any glob or placeholder. */
const QUOTED_PATH = /(?<=["'`](?:file:(?:\/\/)?)?|\}\/)[\p{L}\p{N}_./-]+/gu;
/** Hidden files, editors' backups and Python's own. */
const NO_DATA = /^[.#]|~$|^__pycache__$/;

/** Code may open any file that it names. A word such as `orders.id` leads to none, and does no harm. */
export function namedIn(texts: string[], folders: string[]): string[] {
  const names = distinct(texts.flatMap((text) => text.match(FILE_NAME) ?? []));
  return distinct(folders.flatMap((folder) => names.map((name) => resolve(folder, name))));
}

/** Less those of run folders, which change as bench runs. */
async function filesUnder(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  if (entries.some(({ name }) => name === RESULTS_FILE || name === '.run.lock')) return [];
  const found = entries
    .filter(({ name }) => !NO_DATA.test(name))
    .map(async (entry) =>
      entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name),
    );
  return (await Promise.all(found)).flat();
}

/**
 * A path is often built from a parent of the code's own file, as in `parents[1] / "conf" / name`. So each name is
 * looked for from every such folder of the project, and a folder that is named stands for all its files.
 */
export async function reachedBy(texts: string[], file: string, project: string[]): Promise<string[]> {
  const isInProject = (path: string): boolean => project.some((top) => isInside(path, top));
  const starts = [...project, dirname(file)];
  for (let at = dirname(file); at !== dirname(at) && isInProject(dirname(at)); at = dirname(at))
    starts.push(dirname(at));
  const quoted = distinct(texts.flatMap((text) => text.match(QUOTED_PATH) ?? []));
  const folders = distinct(starts.flatMap((start) => quoted.map((name) => resolve(start, name)))).filter(
    (folder) => isInProject(folder) && !starts.includes(folder),
  );
  return [...namedIn(texts, starts), ...(await Promise.all(folders.map(filesUnder))).flat()];
}
