import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { sparkDefaults } from './defaults.js';
import { findJava, type Java } from './java.js';
import { utf8Locale } from './locale.js';
import { chosenPythons, findPython } from './python.js';
import { readSparkEnv, usersEnv } from './spark-env.js';
import type { Spark } from './types.js';
import { addToVenv, ensureVenv, type Requirement } from './venv.js';
import {
  DEFAULT_SPARK,
  isAtLeast,
  isWithin,
  needsOf,
  PANDAS,
  PINNED_SPARKS,
  PYARROW,
  resolveSparkVersion,
} from './versions.js';

const ARROW: Requirement = { name: 'pyarrow', version: PYARROW };

/** With one of these set, Spark would connect to a server instead of starting the application. */
const CONNECT_VARIABLES = [
  'SPARK_REMOTE',
  'SPARK_API_MODE',
  'SPARK_CONNECT_MODE',
  'SPARK_CONNECT_MODE_ENABLED',
];

/** The Spark that SPARK_HOME names, if it is set. */
export async function findOwnSpark(): Promise<Pick<Spark, 'home' | 'version'> | undefined> {
  if (!process.env.SPARK_HOME) return undefined;
  const home = resolve(process.env.SPARK_HOME);
  const jars = await readdir(join(home, 'jars')).catch(() => []);
  const version = /^spark-core_[\d.]+-(\d+\.\d+\.\d+).*\.jar$/m.exec(jars.join('\n'))?.[1];
  const remedy = 'Point SPARK_HOME at Spark 3.5 or 4.x, or unset it and bench installs its own.';
  if (!version || !(await exists(join(home, 'bin/spark-submit')))) {
    throw new EnvironmentError(`SPARK_HOME is ${home}, which lacks bin/spark-submit or Spark's jars`, remedy);
  }
  if (!isAtLeast(version, '3.5')) {
    throw new EnvironmentError(`SPARK_HOME holds Spark ${version}, which is too old`, remedy);
  }
  return { home, version };
}

export function pysparkRequirement(version: string): Requirement {
  return { name: 'pyspark', version, sha256: PINNED_SPARKS[version] };
}

/** The Java for one version of Spark, with a warning if it is not the user's or lacks Arrow. */
export async function javaForSpark(
  version: string,
  env: NodeJS.ProcessEnv,
  warn: Context['warn'],
): Promise<Java> {
  const { java: range, javaForArrow: best } = needsOf(version);
  const java = await findJava({ user: `Spark ${version}`, ...range, best, env, warn });
  if (best && java.major > best)
    warn(`On Java ${java.major}, Spark ${version} cannot use Arrow, so pandas UDFs fail. Java ${best} can.`);
  return java;
}

/** Finds or installs a Spark. With no version, or one that SPARK_HOME holds, SPARK_HOME wins. */
export async function ensureSpark(wanted: string | undefined, context: Context): Promise<Spark> {
  const found = await findOwnSpark();
  const own = found && (wanted === undefined || isWithin(found.version, wanted)) ? found : undefined;
  const version = own?.version ?? resolveSparkVersion(wanted ?? DEFAULT_SPARK);
  const sparkEnv = await readSparkEnv(own?.home);
  const env = usersEnv({ sparkEnv });
  const java = await javaForSpark(version, env, context.warn);
  const choice = chosenPythons(await sparkDefaults({ ...own, sparkEnv }), env).driver;
  const base = await findPython(version, choice);
  for (const name of CONNECT_VARIABLES.filter((one) => env[one] && !/^(0|classic)$/i.test(env[one])))
    context.warn(
      `${name} is set, and is ignored: bench starts Spark itself, and does not use Spark Connect.`,
    );

  let home: string;
  let python = base;
  if (own) {
    home = own.home;
  } else {
    const venv = await ensureVenv(`Spark ${version}`, base, [pysparkRequirement(version), ARROW], context);
    home = join(venv.sitePackages, 'pyspark');
    if (!choice) python = venv.python;
    // Without pandas, PySpark runs an Arrow UDF as a pickled one.
    if (!choice && !python.hasPandas) await addToVenv(venv, { name: 'pandas', version: PANDAS }, context);
  }
  // Only PyArrow is lent: with pandas too, the driver would plan Arrow UDFs that the executors cannot run.
  const driverPath = python.hasArrow
    ? []
    : [(await ensureVenv('PyArrow', base, [ARROW], context)).sitePackages];
  return {
    version,
    home,
    submit: join(home, 'bin/spark-submit'),
    managed: !own,
    javaVersion: java.version,
    python: python.command,
    pythonVersion: python.version,
    driverPath,
    sparkEnv,
    env: {
      ...(await utf8Locale()),
      SPARK_HOME: home,
      JAVA_HOME: java.home,
      // Jobs run in another folder, where a relative path would mean something else.
      SPARK_CONF_DIR: env.SPARK_CONF_DIR ? resolve(env.SPARK_CONF_DIR) : undefined,
      PYSPARK_PYTHON: python.command,
      PYSPARK_DRIVER_PYTHON: python.command,
      PYSPARK_DRIVER_PYTHON_OPTS: undefined,
      ...Object.fromEntries(CONNECT_VARIABLES.map((name) => [name, undefined])),
    },
  };
}
