// The files that a variant runs besides its own source.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { exists } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import type { Suite, Variant } from '../../suite/model/types.js';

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

interface Import {
  /** The top-level module or package. */
  name: string;
  /** It is indented, as in a function, and so may first run on an executor. */
  late: boolean;
}

function importsIn(source: string): Import[] {
  const statements = source.matchAll(/(^[ \t]*|[;:][ \t]*)(?:from[ \t]+(\w+)|import[ \t]+([^#;\n]+))/gm);
  return [...statements].flatMap(([, before, from, list = '']) => {
    const names = from ? [from] : list.split(',').map((item) => item.trim().split(/[.\s]/)[0] ?? '');
    return names.map((name) => ({ name, late: before !== '' }));
  });
}

/** A file that a variant runs besides its own source. */
export interface Helper {
  file: string;
  digest: string;
  /** It is sent to the executors as a file, and an application can hold only one module of a name. */
  late: boolean;
}

/** A variant's jar, or each module that it imports from its own folder and from `imports`. */
export async function helpersOf({ file, source }: Variant, imports: string[]): Promise<Helper[]> {
  const digestOf = async (path: string): Promise<string> => (await fileDigest(path)).slice(0, 16);
  if (file.endsWith('.jar')) return [{ file: basename(file), digest: await digestOf(file), late: false }];
  if (!file.endsWith('.py')) return [];
  // As in Python, the first folder that has a module wins.
  const paths = new Map<string, string>();
  for (const folder of distinct([dirname(file), ...imports]).reverse()) {
    for (const path of await modulesIn(folder)) paths.set(relative(folder, path), path);
  }
  const helpers = new Map<string, Helper>();
  const wanted = importsIn(source);
  // The loop also visits what it adds.
  for (const { name, late } of wanted) {
    for (const [module, path] of paths) {
      const known = helpers.get(module);
      const isImported = module === `${name}.py` || module.startsWith(name + sep);
      if (!isImported || (known && (known.late || !late))) continue;
      helpers.set(module, { file: module, digest: await digestOf(path), late });
      for (const inner of importsIn(await readFile(path, 'utf8')))
        wanted.push({ name: inner.name, late: late || inner.late });
    }
  }
  return [...helpers.values()];
}

/** The older suite's variants that cannot share an application with today's, since a late import has changed. */
export async function clashingVariants(today: Suite, older: Suite): Promise<Set<Variant>> {
  const lateHelpers = async ({ queries, imports }: Suite): Promise<[Variant, Helper][]> => {
    const found: [Variant, Helper][] = [];
    for (const variant of queries.flatMap(({ variants }) => variants)) {
      for (const helper of await helpersOf(variant, imports)) if (helper.late) found.push([variant, helper]);
    }
    return found;
  };
  const digests = new Map((await lateHelpers(today)).map(([, { file, digest }]) => [file, digest]));
  const clashes = (await lateHelpers(older)).filter(
    ([, { file, digest }]) => (digests.get(file) ?? digest) !== digest,
  );
  return new Set(clashes.map(([variant]) => variant));
}
