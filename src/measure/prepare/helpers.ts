// The files that a variant runs besides its own source.
import { createReadStream } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { glob } from 'tinyglobby';
import { sha256Of } from '../../base/digest.js';
import { exists } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import { foldersOf } from '../../driver/workloads.js';
import type { Code, Variant } from '../../suite/model/types.js';

export function fileDigest(path: string): Promise<string> {
  return sha256Of(createReadStream(path));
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

/** The top-level modules and packages. */
function importsIn(source: string): string[] {
  const statements = source.matchAll(/(?:^|[;:])[ \t]*(?:from[ \t]+(\w+)|import[ \t]+([^#;\n]+))/gm);
  const stated = [...statements].flatMap(([, from, list = '']) =>
    from ? [from] : list.split(',').map((item) => item.trim().split(/[.\s]/)[0] ?? ''),
  );
  const called = source.matchAll(/\b(?:import_module|__import__)\(\s*["'](\w+)/g);
  return [...stated, ...Array.from(called, ([, name = '']) => name)];
}

/** The files of a module or package, from the first folder that has it. A package needs no __init__.py. */
async function filesOf(name: string, folders: string[]): Promise<[module: string, path: string][]> {
  for (const cwd of /^\w+$/.test(name) ? folders : []) {
    const modules = await glob([`${name}.py`, `${name}/**/*.py`], { cwd });
    if (modules.length > 0) return modules.sort().map((module) => [module, join(cwd, module)]);
  }
  return [];
}

/** What a variant runs besides its own source. */
export interface Helpers {
  /** By file. */
  digests: Record<string, string>;
  /** Where the modules among them are, by digest. */
  paths: Map<string, string>;
}

const shortDigest = async (path: string): Promise<string> => (await fileDigest(path)).slice(0, 16);

/** A variant's jar, its setup, and each module that they import from their own folders and from `imports`. */
export async function helpersOf(variant: Variant, imports: string[]): Promise<Helpers> {
  const { file, setup } = variant;
  const helpers: Helpers = { digests: {}, paths: new Map() };
  if (file.endsWith('.jar')) helpers.digests[basename(file)] = await shortDigest(file);
  await addImports(helpers, variant, imports);
  if (setup) await addImports(helpers, setup, imports);
  return helpers;
}

/** The source of each module that a variant or its setup imports, by its path from the folder that has it. */
export async function moduleSources(variant: Variant, imports: string[]): Promise<Record<string, string>> {
  const sources: Record<string, string> = {};
  for (const [module, path] of modulesAmong(await helpersOf(variant, imports)))
    sources[module] = await readFile(path, 'utf8');
  return sources;
}

function modulesAmong({ digests, paths }: Helpers): [module: string, path: string][] {
  const modules = Object.entries(digests).filter(([module]) => module.endsWith('.py'));
  return modules.map(([module, digest]) => [module, paths.get(digest) ?? '']);
}

/** A submit variant's modules. Those of the other kinds travel with their tasks. */
export async function modulesToShip(variant: Variant, imports: string[]): Promise<Record<string, string>> {
  if (variant.kind !== 'submit') return {};
  return Object.fromEntries(modulesAmong(await helpersOf({ ...variant, setup: undefined }, imports)));
}

async function addImports(helpers: Helpers, code: Code, imports: string[]): Promise<void> {
  const folders = distinct(foldersOf(code, imports));
  const wanted = new Set(code.file.endsWith('.py') ? importsIn(code.source) : []);
  // A relative import may reach any module of its package.
  const [top] = code.package?.split('.') ?? [];
  if (top) wanted.add(top);
  // The loop also visits what it adds.
  for (const name of wanted) {
    for (const [module, path] of await filesOf(name, folders)) {
      // A variant may be a module of the package that it imports.
      if (path === code.file) continue;
      const digest = await shortDigest(path);
      helpers.digests[module] = digest;
      helpers.paths.set(digest, path);
      for (const inner of importsIn(await readFile(path, 'utf8'))) wanted.add(inner);
    }
  }
}
