// The files that a variant runs besides its own source.
import { createReadStream } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { glob } from 'tinyglobby';
import { sha256Of } from '../../base/digest.js';
import { exists } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import { foldersOf } from '../../driver/workloads.js';
import type { Code, Suite, Variant } from '../../suite/model/types.js';

export const variantsOf = ({ queries }: Pick<Suite, 'queries'>): Variant[] =>
  queries.flatMap(({ variants }) => variants);

export const codesOf = (variant: Variant): Code[] => (variant.setup ? [variant, variant.setup] : [variant]);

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

/** A file of the user's that some code imports. */
export interface ImportedModule {
  /** Its path from the folder that has it. */
  name: string;
  path: string;
  source: string;
  digest: string;
}

export const shortDigest = async (path: string): Promise<string> => (await fileDigest(path)).slice(0, 16);

/** Each module that the code imports from its own folders and from `imports`, directly or not. */
async function importedBy(code: Code, imports: string[]): Promise<ImportedModule[]> {
  const folders = distinct(foldersOf(code, imports));
  const wanted = new Set(code.file.endsWith('.py') ? importsIn(code.source) : []);
  // A relative import may reach any module of its package.
  const [top] = code.package?.split('.') ?? [];
  if (top) wanted.add(top);
  const modules: ImportedModule[] = [];
  // The loop also visits what it adds.
  for (const one of wanted) {
    for (const [name, path] of await filesOf(one, folders)) {
      // A variant may be a module of the package that it imports.
      if (path === code.file) continue;
      const source = await readFile(path, 'utf8');
      modules.push({ name, path, source, digest: await shortDigest(path) });
      for (const inner of importsIn(source)) wanted.add(inner);
    }
  }
  return modules;
}

/** Those of the variants and of their setups. */
export async function modulesOf(variants: Variant[], imports: string[]): Promise<ImportedModule[]> {
  const modules: ImportedModule[] = [];
  for (const code of variants.flatMap(codesOf)) modules.push(...(await importedBy(code, imports)));
  return modules;
}

/** By file: a variant's jar, and the modules that it and its setup import. */
export async function helperDigests(variant: Variant, imports: string[]): Promise<Record<string, string>> {
  const { file } = variant;
  const jar = file.endsWith('.jar') ? [{ name: basename(file), digest: await shortDigest(file) }] : [];
  const modules = await modulesOf([variant], imports);
  return Object.fromEntries([...jar, ...modules].map(({ name, digest }) => [name, digest]));
}

/** A submit variant's modules. Those of the other kinds travel with their tasks. */
export async function modulesToShip(variant: Variant, imports: string[]): Promise<Record<string, string>> {
  const modules = variant.kind === 'submit' ? await importedBy(variant, imports) : [];
  return Object.fromEntries(modules.map(({ name, path }) => [name, path]));
}
