// The jars, extensions and Python packages that an application starts with, for a suite and for the formats of its tables.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Context } from '../base/context.js';
import { EnvironmentError, InputError } from '../base/errors.js';
import { distinct } from '../base/lists.js';
import { isLocal } from '../cluster/options.js';
import type { Additions, TableFormat } from '../suite/model/types.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import { FORMAT_LIBRARIES, packageFor, type FormatLibrary } from '../toolchain/maven/formats.js';
import { ensurePackages } from '../toolchain/maven/packages.js';
import { ensureRequirements } from '../toolchain/requirements.js';
import { formatsNamedIn } from './formats/names.js';
import type { Libraries, Runtime } from './types.js';

type Conf = Record<string, string>;

export const NO_LIBRARIES: Libraries = { formats: [], jars: [], pyFiles: [] };

/** With those of spark-defaults.conf. */
export async function usersSettings({ spark, conf }: Runtime): Promise<Conf> {
  return { ...(await sparkDefaults(spark)), ...conf };
}

async function withPackages(runtime: Runtime, packages: string[], context: Context): Promise<Runtime> {
  if (packages.length === 0) return runtime;
  const had = runtime.libraries ?? NO_LIBRARIES;
  const { jars, named } = await ensurePackages(packages, runtime.spark, runtime.conf, context);
  const libraries = {
    ...had,
    jars: [...had.jars, ...jars],
    // A package may carry its Python interface, as Delta does.
    pyFiles: [...had.pyFiles, ...named],
  };
  return { ...runtime, libraries };
}

export async function withSuiteLibraries(
  runtime: Runtime,
  { jars = [], packages = [], requirements }: Additions,
  context: Context,
): Promise<Runtime> {
  const python = requirements && (await ensureRequirements(requirements, runtime.spark, context));
  const own =
    jars.length > 0 || python ? { ...runtime, libraries: { ...NO_LIBRARIES, jars, python } } : runtime;
  return withPackages(own, packages, context);
}

/** The jars and packages that the user's settings load. A class path may take all those of a folder. */
async function jarsIn(conf: Conf): Promise<string[]> {
  const items = Object.entries(conf)
    .filter(([key]) => /^spark\.(jars(\.packages)?|driver\.extraClassPath)$/.test(key))
    .flatMap(([, value]) => value.split(/[,:]/));
  const inFolders = items
    .filter((item) => /\/\*(\.jar)?$/.test(item))
    .map((item) => readdir(dirname(item)).catch(() => []));
  return [...items, ...(await Promise.all(inFolders)).flat()];
}

async function withFormat(runtime: Runtime, library: FormatLibrary, context: Context): Promise<Runtime> {
  const { spark, libraries = NO_LIBRARIES } = runtime;
  const own = await readdir(join(spark.home, 'jars'));
  const given = await jarsIn(await usersSettings(runtime));
  const present = [...own, ...given, ...libraries.jars.map((jar) => basename(jar))];
  const marked = { ...runtime, libraries: { ...libraries, formats: [...libraries.formats, library.format] } };
  if (present.some((name) => name.includes(library.artifact))) return marked;
  return withPackages(marked, [packageFor(library, spark, own)], context);
}

/** The jars that a run has gone without, so that it tries and warns once for each. */
const missed = new WeakMap<Context, string[]>();

/**
 * Fetches the jars of the formats that are `needed`, unless the user has brought them. Those that are only
 * `named`, in code or in the settings, may never be used, so the run goes on if they cannot be had.
 */
export async function withFormats(
  runtime: Runtime,
  needed: TableFormat[],
  context: Context,
  named: TableFormat[] = [],
): Promise<Runtime> {
  const inSettings = formatsNamedIn(await usersSettings(runtime));
  let result = runtime;
  for (const library of FORMAT_LIBRARIES) {
    const { format } = library;
    const key = `${format} ${runtime.spark.version}`;
    const isWorthATry = [...named, ...inSettings].includes(format) && !missed.get(context)?.includes(key);
    if (result.libraries?.formats.includes(format) || !(needed.includes(format) || isWorthATry)) continue;
    try {
      result = await withFormat(result, library, context);
    } catch (error) {
      const isLacking = error instanceof InputError || error instanceof EnvironmentError;
      if (needed.includes(format) || !isLacking) throw error;
      missed.set(context, [...(missed.get(context) ?? []), key]);
      context.warn(`the run goes on without the jar for ${format}: ${error.message}. ${error.remedy}`);
    }
  }
  return result;
}

const UNPACKED = 'sparkbench-requirements';

/** Puts the suite's Python packages first on the path. Executors outside the driver get them as an archive. */
export function pythonSettings(
  { libraries, target }: Runtime,
  conf: Conf,
  path?: string,
): { conf: Conf; env: Conf } {
  if (!libraries?.python) return { conf: {}, env: {} };
  const { folder, archive } = libraries.python;
  const env = { PYTHONPATH: [folder, path].filter(Boolean).join(':') };
  if (isLocal(target.master)) return { conf: {}, env };
  const { 'spark.archives': archives, 'spark.executorEnv.PYTHONPATH': theirs } = conf;
  return {
    conf: {
      'spark.archives': [archives, `${pathToFileURL(archive).href}#${UNPACKED}`].filter(Boolean).join(','),
      'spark.executorEnv.PYTHONPATH': [UNPACKED, theirs].filter(Boolean).join(':'),
    },
    env,
  };
}

/** The settings that load the jars. Lists are added to, and the user's other settings stand. */
export function librarySettings(
  { formats, jars, pyFiles, classPath = [] }: Libraries = NO_LIBRARIES,
  conf: Conf,
  modules: string[] = [],
): Conf {
  const used = FORMAT_LIBRARIES.filter(({ format }) => formats.includes(format));
  const lists = {
    'spark.jars': jars,
    'spark.submit.pyFiles': [...pyFiles, ...modules],
    'spark.sql.extensions': used.flatMap(({ extension }) => extension ?? []),
  };
  const defaults = used.flatMap((library) => Object.entries(library.conf ?? {}));
  const settings = Object.fromEntries(defaults.filter(([key]) => !(key in conf)));
  for (const [key, items] of Object.entries(lists)) {
    const all = [...(conf[key]?.split(',') ?? []), ...items].map((item) => item.trim());
    if (items.length > 0) settings[key] = distinct(all.filter(Boolean)).join(',');
  }
  if (classPath.length === 0) return settings;
  const classPaths = {
    'spark.driver.extraClassPath': classPath,
    // YARN and Kubernetes put an executor's jars in its working folder.
    'spark.executor.extraClassPath': [...classPath, ...classPath.map((jar) => `./${basename(jar)}`)],
  };
  for (const [key, files] of Object.entries(classPaths))
    settings[key] = [conf[key] ?? [], files].flat().join(':');
  return settings;
}
