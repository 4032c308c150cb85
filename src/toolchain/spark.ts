import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { sparkDefaults } from './defaults.js';
import { findJava, type Java } from './java.js';
import { chosenPythons, findPython } from './python.js';
import type { Spark } from './types.js';
import { ensureVenv, type Requirement } from './venv.js';
import {
  DEFAULT_SPARK,
  isAtLeast,
  isWithin,
  PINNED_SPARKS,
  PYARROW,
  resolveSparkVersion,
} from './versions.js';

const ARROW: Requirement = { name: 'pyarrow', version: PYARROW };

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

/** The Java for one version of Spark, with a warning if Spark predates it. */
export async function javaForSpark(version: string, warn: Context['warn']): Promise<Java> {
  const java = await findJava(isAtLeast(version, '4') ? 17 : 8);
  if (java.major > 21 && !isAtLeast(version, '4.2')) {
    warn(`Spark ${version} predates Java ${java.major}. If it fails, point JAVA_HOME at Java 17.`);
  }
  return java;
}

/** Finds or installs a Spark. With no version, or one that SPARK_HOME holds, SPARK_HOME wins. */
export async function ensureSpark(wanted: string | undefined, context: Context): Promise<Spark> {
  const found = await findOwnSpark();
  const own = found && (wanted === undefined || isWithin(found.version, wanted)) ? found : undefined;
  const version = own?.version ?? resolveSparkVersion(wanted ?? DEFAULT_SPARK);
  const java = await javaForSpark(version, context.warn);
  const choice = chosenPythons(await sparkDefaults(own ?? {})).driver;
  const base = await findPython(choice);

  let home: string;
  let python = base;
  let driverPath: string[] = [];
  if (own) {
    home = own.home;
    if (!base.hasArrow) driverPath = [(await ensureVenv('PyArrow', base, [ARROW], context)).sitePackages];
  } else {
    const venv = await ensureVenv(`Spark ${version}`, base, [pysparkRequirement(version), ARROW], context);
    home = join(venv.sitePackages, 'pyspark');
    if (!choice) python = venv.python;
    else if (!base.hasArrow) driverPath = [venv.sitePackages];
  }
  return {
    version,
    home,
    submit: join(home, 'bin/spark-submit'),
    managed: !own,
    javaVersion: java.version,
    python: python.command,
    pythonVersion: python.version,
    driverPath,
    env: {
      SPARK_HOME: home,
      JAVA_HOME: java.home,
      // Jobs run in another folder, where a relative path would mean something else.
      SPARK_CONF_DIR: process.env.SPARK_CONF_DIR ? resolve(process.env.SPARK_CONF_DIR) : undefined,
      PYSPARK_PYTHON: python.command,
      PYSPARK_DRIVER_PYTHON: python.command,
      PYSPARK_DRIVER_PYTHON_OPTS: undefined,
      // With this set, Spark would connect to a server instead of starting the application.
      SPARK_REMOTE: undefined,
    },
  };
}
