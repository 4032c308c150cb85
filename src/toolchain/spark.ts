import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { sparkDefaults } from './defaults.js';
import { findJava, type Java } from './java.js';
import { utf8Locale } from './locale.js';
import { chosenPythons, findPython, probePython, type Python } from './python.js';
import { readSparkEnv, usersEnv, type SparkEnv } from './spark-env.js';
import {
  constraintsFor,
  DISTUTILS,
  isOutside,
  needsDistutils,
  specifierOf,
  unsupportedIn,
  versionsAmong,
} from './supported.js';
import type { Spark } from './types.js';
import { addToVenv, ensureVenv, type Requirement, type Venv } from './venv.js';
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

export interface Tools {
  version: string;
  own?: Pick<Spark, 'home' | 'version'>;
  sparkEnv?: SparkEnv;
  java: Java;
  base: Python;
  /** Whether the user named that Python. */
  isNamed: boolean;
}

/** What this machine has for a Spark, or an error that says what to install. It downloads nothing. */
export async function findTools(wanted: string | undefined, warn: Context['warn']): Promise<Tools> {
  const found = await findOwnSpark();
  const own = found && (wanted === undefined || isWithin(found.version, wanted)) ? found : undefined;
  const version = own?.version ?? resolveSparkVersion(wanted ?? DEFAULT_SPARK);
  const sparkEnv = await readSparkEnv(own?.home);
  const env = usersEnv({ sparkEnv });
  const java = await javaForSpark(version, env, warn);
  const choice = chosenPythons(await sparkDefaults({ ...own, sparkEnv }), env).driver;
  const base = await findPython(version, { choice, hasSpark: own !== undefined, warn });
  return { version, own, sparkEnv, java, base, isNamed: choice !== undefined };
}

/** Without pandas, PySpark runs an Arrow UDF as a pickled one. */
async function withPandas(venv: Venv, spark: string, context: Context): Promise<Python> {
  const { version, command } = venv.python;
  const installed = versionsAmong(await readdir(venv.sitePackages));
  const pinned = [
    { name: 'pandas', version: PANDAS },
    ...(needsDistutils(spark, version) ? [DISTUTILS] : []),
  ];
  const constraints = constraintsFor(spark, version);
  if (
    pinned.every(({ name }) => installed.has(name)) &&
    !constraints.some((one) => isOutside(installed, one))
  )
    return venv.python;
  const numpy = constraints.filter(({ name }) => name === 'numpy').map(specifierOf);
  await addToVenv(venv, [...pinned.map((one) => `${one.name}==${one.version}`), ...numpy], context);
  return (await probePython(command)) ?? venv.python;
}

function packageWarnings({ command, version, packages, hasDistutils }: Python, spark: string): string[] {
  const versions = versionsAmong(packages);
  const warnings = unsupportedIn(versions, spark, `which Python ${version} (${command}) has`);
  if (versions.has('pandas') && needsDistutils(spark, version) && !hasDistutils)
    warnings.push(
      `Spark ${spark} cannot use pandas without distutils. Run: ${command} -m pip install setuptools`,
    );
  return warnings;
}

/** Finds or installs a Spark. With no version, or one that SPARK_HOME holds, SPARK_HOME wins. */
export async function ensureSpark(wanted: string | undefined, context: Context): Promise<Spark> {
  return sparkFrom(await findTools(wanted, context.warn), context);
}

/** Installs what the machine lacks. */
export async function sparkFrom(tools: Tools, context: Context): Promise<Spark> {
  const { version, own, sparkEnv, java, base, isNamed } = tools;
  const env = usersEnv({ sparkEnv });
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
    if (!isNamed) python = await withPandas(venv, version, context);
  }
  for (const warning of packageWarnings(python, version)) context.warn(warning);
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
