// The jars, extensions and Python packages that an application starts with, for a suite and for the formats of its tables.
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Context } from '../base/context.js';
import { distinct } from '../base/lists.js';
import { isLocal } from '../cluster/options.js';
import type { Additions, TableFormat } from '../suite/model/types.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import { FORMAT_LIBRARIES, packageFor } from '../toolchain/maven/formats.js';
import { ensurePackages } from '../toolchain/maven/packages.js';
import { ensureRequirements } from '../toolchain/requirements.js';
import type { Libraries, Runtime } from './types.js';

type Conf = Record<string, string>;

const NONE: Libraries = { formats: [], jars: [], pyFiles: [] };

async function withPackages(runtime: Runtime, packages: string[], context: Context): Promise<Runtime> {
  if (packages.length === 0) return runtime;
  const had = runtime.libraries ?? NONE;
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
  const own = jars.length > 0 || python ? { ...runtime, libraries: { ...NONE, jars, python } } : runtime;
  return withPackages(own, packages, context);
}

/** Those whose classes the settings name, as a catalog's do. */
export function formatsNamedIn(conf: Conf): TableFormat[] {
  return FORMAT_LIBRARIES.filter(({ classes }) =>
    Object.values(conf).some((value) => value.includes(classes)),
  ).map(({ format }) => format);
}

/** Fetches the jars of those formats that need one, unless the user has brought it. */
export async function withFormats(
  runtime: Runtime,
  formats: TableFormat[],
  context: Context,
): Promise<Runtime> {
  const { spark, libraries = NONE } = runtime;
  const wanted = FORMAT_LIBRARIES.filter(
    ({ format }) => formats.includes(format) && !libraries.formats.includes(format),
  );
  if (wanted.length === 0) return runtime;
  const own = await readdir(join(spark.home, 'jars'));
  const settings = Object.entries({ ...(await sparkDefaults(spark)), ...runtime.conf })
    .filter(([key]) => /^spark\.(jars(\.packages)?|driver\.extraClassPath)$/.test(key))
    .map(([, value]) => value);
  const present = [...own, ...settings, ...libraries.jars.map((jar) => basename(jar))];
  let result: Runtime = {
    ...runtime,
    libraries: { ...libraries, formats: [...libraries.formats, ...wanted.map(({ format }) => format)] },
  };
  for (const library of wanted.filter(({ artifact }) => !present.some((name) => name.includes(artifact))))
    result = await withPackages(result, [packageFor(library, spark, own)], context);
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
  { formats, jars, pyFiles, classPath = [] }: Libraries = NONE,
  conf: Conf,
  modules: string[] = [],
): Conf {
  const used = FORMAT_LIBRARIES.filter(({ format }) => formats.includes(format));
  const lists = {
    'spark.jars': jars,
    'spark.submit.pyFiles': [...pyFiles, ...modules],
    'spark.sql.extensions': used.flatMap(({ extension }) => extension ?? []),
  };
  const added = Object.entries(lists)
    .filter(([, items]) => items.length > 0)
    .map(([key, items]): [string, string] => [
      key,
      distinct([...(conf[key]?.split(',') ?? []), ...items].map((item) => item.trim()).filter(Boolean)).join(
        ',',
      ),
    ]);
  const defaults = used
    .flatMap((library) => Object.entries(library.conf ?? {}))
    .filter(([key]) => !(key in conf));
  // YARN and Kubernetes put an executor's jars in its working folder.
  const paths = {
    driver: classPath,
    executor: [...classPath, ...classPath.map((jar) => `./${basename(jar)}`)],
  };
  const classPaths = Object.entries(classPath.length > 0 ? paths : {}).map(
    ([role, files]): [string, string] => {
      const key = `spark.${role}.extraClassPath`;
      return [key, [conf[key] ?? [], files].flat().join(':')];
    },
  );
  return Object.fromEntries([...defaults, ...added, ...classPaths]);
}
