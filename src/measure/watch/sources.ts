// The files that a suite's results depend on.
import { readdir, readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { distinct } from '../../base/lists.js';
import { currentFolder } from '../../base/paths.js';
import { locateTables } from '../../dataset/find/locate.js';
import { foldersOf } from '../../driver/workloads.js';
import { sqlFolder } from '../../suite/load/find.js';
import type { Query, Suite, Variant } from '../../suite/model/types.js';
import { codesOf, modulesIn, modulesOf, variantsOf } from '../prepare/helpers.js';
import type { RunOrder } from '../start.js';
import { namedIn, reachedBy } from './named.js';

/** Some of these paths lead to no file, until the user makes one. */
export interface Sources {
  /** What each variant runs or reads besides its own file and its tables. */
  ofVariants: Map<Variant, string[]>;
  /** The modules that Python variants could import, other than variants. */
  modules: string[];
  /** The local files of each table. */
  ofTables: Map<string, string[]>;
  all: string[];
}

const textOf = (file: string): Promise<string> => readFile(file, 'utf8').catch(() => '');

async function filesOfVariant(variant: Variant, query: Query, suite: Suite): Promise<string[]> {
  const modules = await modulesOf([variant], suite.imports).catch(() => []);
  const code = [...codesOf(variant), ...modules.map(({ path, source }) => ({ file: path, source }))];
  const given = JSON.stringify([query.params, query.vary, variant.variables]);
  const project = [suite.dir, currentFolder()];
  const reached = await Promise.all(
    code.map(({ file, source }) => reachedBy([source, given], file, project)),
  );
  return [...modules.map(({ path }) => path), ...reached.flat()];
}

async function filesOfTable(name: string, suite: Suite, { request }: RunOrder): Promise<string[]> {
  // A table is listed only once, so it is asked for as a copy.
  const copy = { ...suite, tables: structuredClone(suite.tables) };
  const located = await locateTables({ suite: copy, tables: [name], dataDir: request.data }).catch(() => []);
  const origin = located[0]?.origin;
  if (!origin || origin.kind === 'external') return [];
  if (origin.kind === 'local') return origin.files.map(({ path }) => path);
  const generator = await readdir(suite.generator as string, { withFileTypes: true });
  return generator.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
}

/** The suite's file is read anew, so that one which does not load still names the file that it lacks. */
async function filesOfSuite(suite: Suite, { args, request }: RunOrder): Promise<string[]> {
  const inSuite = suite.file ? namedIn([await textOf(suite.file)], [dirname(suite.file)]) : [];
  const requirements = inSuite.filter((file) => /requirements[^/]*\.txt$/.test(file));
  const inRequirements = await Promise.all(
    requirements.map(async (file) => namedIn([await textOf(file)], [dirname(file)])),
  );
  const { SPARK_CONF_DIR: confDir, SPARK_HOME: home } = process.env;
  const settings = [confDir ?? (home && join(home, 'conf')) ?? []].flat();
  return [
    suite.file ?? (await sqlFolder(args[0] as string)) ?? [],
    inSuite,
    inRequirements.flat(),
    [suite, ...Object.values(suite.presets ?? {})].flatMap(({ jars = [] }) => jars.filter(isAbsolute)),
    suite.queries.flatMap(({ expect }) => expect ?? []),
    namedIn(Object.values(request.conf ?? {}), [currentFolder()]),
    settings.flatMap((dir) => [resolve(dir, 'spark-defaults.conf'), resolve(dir, 'spark-env.sh')]),
  ].flat();
}

export const hasPython = (variant: Variant): boolean => codesOf(variant).some(({ kind }) => kind !== 'sql');

/** As they are now, which may be later than the suite was read. */
export async function watchedSources(suite: Suite, order: RunOrder): Promise<Sources> {
  const code = variantsOf(suite).flatMap(codesOf);
  const codeFiles = code.map(({ file }) => file);
  const folders = code.filter(({ kind }) => kind !== 'sql').flatMap((one) => foldersOf(one, suite.imports));
  const inFolders = await Promise.all(distinct(folders).map((folder) => modulesIn(folder).catch(() => [])));
  const modules = inFolders.flat().filter((file) => !codeFiles.includes(file));
  const ofVariants = new Map<Variant, string[]>();
  for (const query of suite.queries)
    for (const variant of query.variants)
      ofVariants.set(variant, await filesOfVariant(variant, query, suite));
  const ofTables = new Map<string, string[]>();
  for (const name of Object.keys(suite.tables)) ofTables.set(name, await filesOfTable(name, suite, order));
  const all = [
    codeFiles,
    modules,
    ...ofVariants.values(),
    ...ofTables.values(),
    await filesOfSuite(suite, order),
  ];
  return { ofVariants, modules, ofTables, all: distinct(all.flat()) };
}
