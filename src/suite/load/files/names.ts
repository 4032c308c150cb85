// Finds the user's files, and names a query or a variant after each.
import { basename, dirname, relative, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { InputError } from '../../../base/errors.js';
import { absolute, displayPath } from '../../../base/paths.js';
import { nameProblems, type Named } from '../../model/names.js';
import { readText } from '../text.js';

/** q2 comes before q10. Hidden files and folders, such as an editor's, are left out. */
export async function sqlFilesIn(cwd: string, patterns = ['**/*']): Promise<string[]> {
  const found = await glob(patterns, { cwd, absolute: true, ignore: ['**/node_modules'] });
  return found
    .filter((file) => /\.sql$/i.test(file))
    .sort(new Intl.Collator('en', { numeric: true }).compare);
}

const stem = (path: string): string => path.replace(/\.(sql|py)$/i, '');

/** Each file's name, with as much of its path as tells old/q.sql from new/q.sql. */
function variantIds(files: string[]): string[] {
  const names = files.map((file) => stem(basename(file)));
  if (new Set(names.map((name) => name.toLowerCase())).size === names.length) return names;
  let common = dirname(files[0] ?? '');
  while (files.some((file) => relative(common, file).startsWith(`..${sep}`))) common = dirname(common);
  return files.map((file) => stem(relative(common, file)));
}

/** Only files that share a name get their path, so a new file renames no other query in the history. */
export function queryFiles(files: string[], root: string): Map<string, string> {
  const nameOf = (file: string): string => stem(basename(file)).toLowerCase();
  const names = files.map(nameOf);
  const isShared = (file: string): boolean => names.indexOf(nameOf(file)) !== names.lastIndexOf(nameOf(file));
  const byId = new Map<string, string>();
  for (const file of files) {
    const id = stem(isShared(file) ? relative(root, file) : basename(file));
    const other = byId.get(id);
    if (other)
      throw new InputError(`${displayPath(other)} and ${displayPath(file)} have one name`, 'Rename one.');
    byId.set(id, file);
  }
  return byId;
}

export function checkNamed(kind: Named, names: string[]): void {
  const [problem] = nameProblems(kind, names);
  if (problem) throw new InputError(problem.message, problem.remedy);
}

/** The files of the command line, by the name of the variant that each is. */
export function variantFiles(paths: string[]): Map<string, string> {
  const files = paths.map((path) => absolute(path));
  const repeated = files.find((file, index) => files.indexOf(file) !== index);
  if (repeated)
    throw new InputError(
      `${displayPath(repeated)} is given twice`,
      'To compare a file with itself, copy it under another name.',
    );
  const ids = variantIds(files);
  checkNamed('variant', ids);
  return new Map(files.map((file, at) => [ids[at] ?? file, file]));
}

export function sourceOf(file: string, warnings: string[]): Promise<string> {
  return readText(file, warnings).catch((error: InputError) => {
    throw new InputError(`${displayPath(file)} ${error.message}`, error.remedy);
  });
}
