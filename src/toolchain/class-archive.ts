// Spark's classes as the JVM keeps them in memory, so that a start need not parse and verify them again.
import { appendFile, mkdir, readdir, stat } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { digestOf } from '../base/digest.js';
import { exists } from '../base/files.js';
import { homePath } from '../base/paths.js';
import { majorOf } from './java.js';
import { usersEnv } from './spark-env.js';
import type { Spark } from './types.js';

/** The paths of one Spark's archive. None need exist. */
export interface ClassArchive {
  folder: string;
  file: string;
  /** Grows by a byte for each start that had to do without the archive. */
  starts: string;
  /** Says why the archive could not be made, so that it is not tried again. */
  failure: string;
}

/** The variables through which a user gives the driver's JVM options. */
export const JVM_VARIABLES = ['SPARK_SUBMIT_OPTS', 'JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS'];

/** With one of these the user has decided about archives, or the JVM would complain of ours. */
const OWN_CHOICE =
  /-Xshare|Shared(Archive|Spaces)|ArchiveClasses|ClassList|-XX:\S*AOT|java\.system\.class\.loader/;

/** Spark 3.5 also runs on older Javas, whose archives have not been tried with the fence. */
const LEAST_JAVA = 17;

async function stampOf(path: string): Promise<unknown[]> {
  const stats = await stat(path).catch(() => undefined);
  return [path, stats?.size, stats?.mtimeMs];
}

/** Undefined if a driver that starts with `conf` can have none. */
export async function classArchiveOf(
  spark: Spark,
  conf: Record<string, string>,
): Promise<ClassArchive | undefined> {
  const env = usersEnv(spark);
  const options = [
    ...JVM_VARIABLES.map((name) => env[name]),
    conf['spark.driver.defaultJavaOptions'],
    conf['spark.driver.extraJavaOptions'],
  ];
  if (majorOf(spark.javaVersion) < LEAST_JAVA || OWN_CHOICE.test(options.join(' '))) return undefined;
  // Spark puts both ahead of its jars. An archive holds for one class path, which cannot begin with a folder of files.
  const confDir = spark.env.SPARK_CONF_DIR ?? join(spark.home, 'conf');
  if (conf['spark.driver.extraClassPath'] || (await exists(confDir))) return undefined;

  const jars = (await readdir(join(spark.home, 'jars'))).map((name) => join(spark.home, 'jars', name));
  const stamps = await Promise.all([join(spark.env.JAVA_HOME ?? '/', 'lib/modules'), ...jars].map(stampOf));
  const folder = homePath('toolchain', `classes-${digestOf([spark.javaVersion, confDir, stamps])}`);
  // The JVM would take the path for a list of archives.
  if (folder.includes(delimiter)) return undefined;
  return {
    folder,
    file: join(folder, 'spark.jsa'),
    starts: join(folder, 'starts'),
    failure: join(folder, 'failure.txt'),
  };
}

/** One JVM option, as spark-submit reads it from SPARK_SUBMIT_OPTS. */
export const quotedOption = (option: string): string => `"${option.replace(/["\\]/g, '\\$&')}"`;

/**
 * The variables that make one driver start from the archive, if that is `wanted`. They are no Spark setting, so nothing
 * records or compares them. While there is no archive, each start is counted.
 */
export async function archiveVariables(
  spark: Spark,
  conf: Record<string, string>,
  wanted = false,
): Promise<Record<string, string>> {
  const archive = await classArchiveOf(spark, conf);
  if (!archive) return {};
  if (!(await exists(archive.file))) {
    // A toolchain may be read-only.
    await mkdir(archive.folder, { recursive: true })
      .then(() => appendFile(archive.starts, '.'))
      .catch(() => undefined);
    return {};
  }
  if (!wanted) return {};
  const options = [
    quotedOption(`-XX:SharedArchiveFile=${archive.file}`),
    // The JVM then passes over a damaged or stale archive, and says nothing.
    '-XX:+VerifySharedSpaces',
    '-Xlog:cds*=off',
  ];
  return { SPARK_SUBMIT_OPTS: [...options, usersEnv(spark).SPARK_SUBMIT_OPTS ?? ''].join(' ') };
}
