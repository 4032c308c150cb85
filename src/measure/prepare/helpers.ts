// The files that a variant runs besides its own source.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { exists } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import type { Variant } from '../../suite/model/types.js';

export async function fileDigest(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

/** The modules and packages that a variant in `dir` can import. */
export async function modulesIn(dir: string): Promise<string[]> {
  const found = await Promise.all(
    (await readdir(dir, { withFileTypes: true })).map(async (entry) => {
      const path = join(dir, entry.name);
      if (entry.isDirectory()) return (await exists(join(path, '__init__.py'))) ? modulesIn(path) : [];
      return entry.name.endsWith('.py') && (await exists(path)) ? [path] : [];
    }),
  );
  return found.flat().sort();
}

/** The top-level names in a source's import statements. */
function importedNames(source: string): string[] {
  return [...source.matchAll(/(?:^|[;:])[ \t]*(?:from[ \t]+(\w+)|import[ \t]+([^#;\n]+))/gm)].flatMap(
    ([, from, list = '']) => from ?? list.split(',').map((item) => item.trim().split(/[.\s]/)[0] ?? ''),
  );
}

/** A digest of a variant's jar, or of each module that it imports from its own folder and from `imports`. */
export async function helpersOf(
  { file, source }: Variant,
  imports: string[],
): Promise<Record<string, string>> {
  const short = async (path: string): Promise<string> => (await fileDigest(path)).slice(0, 16);
  if (file.endsWith('.jar')) return { [relative(dirname(file), file)]: await short(file) };
  if (!file.endsWith('.py')) return {};
  const modules: { path: string; name: string }[] = [];
  for (const folder of distinct([dirname(file), ...imports])) {
    for (const path of await modulesIn(folder)) modules.push({ path, name: relative(folder, path) });
  }
  const helpers: Record<string, string> = {};
  // A set visits what is added to it on the way.
  const wanted = new Set(importedNames(source));
  for (const top of wanted) {
    for (const { path, name } of modules.filter(
      (one) => one.name === `${top}.py` || one.name.startsWith(top + sep),
    )) {
      helpers[name] ??= await short(path);
      for (const inner of importedNames(await readFile(path, 'utf8'))) wanted.add(inner);
    }
  }
  return helpers;
}
