// Makes a Spark's class archive. None of the user's code, data, settings or JVM options has a part in it.
import { mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { exists } from '../base/files.js';
import { withLock } from '../base/lock.js';
import { runTethered } from '../base/process.js';
import { openTarget } from '../cluster/target.js';
import {
  classArchiveOf,
  JVM_VARIABLES,
  quotedOption,
  type ClassArchive,
} from '../toolchain/class-archive.js';
import type { Spark } from '../toolchain/types.js';
import { librarySettings, usersSettings } from './libraries.js';
import type { Runtime } from './types.js';

type Maker = Pick<Runtime, 'driver' | 'spark'>;

/** On two cores, making an archive takes about a minute, and it saves about 2.5 s in each start. */
const STARTS_THAT_PAY = 25;

/** Spark adds the folders and jars of the last three to the class path. */
const USERS_VARIABLES = [...JVM_VARIABLES, 'HADOOP_CONF_DIR', 'YARN_CONF_DIR', 'SPARK_DIST_CLASSPATH'];

function withOnly(options: string[], spark: Spark): Spark {
  const unset = Object.fromEntries(USERS_VARIABLES.map((name) => [name, undefined]));
  return {
    ...spark,
    env: { ...spark.env, ...unset, SPARK_SUBMIT_OPTS: options.map(quotedOption).join(' ') },
  };
}

/** Runs some ordinary queries behind the fence, in a JVM with these options. */
async function exercise(
  { driver, spark }: Maker,
  options: string[],
  folder: string,
  context: Context,
): Promise<void> {
  const runtime = {
    driver,
    // Nothing here is timed, and the JVM's second compiler would only take a core.
    spark: withOnly([...options, '-XX:TieredStopAtLevel=1'], spark),
    target: await openTarget({ sparks: [spark] }, context),
    conf: {},
  };
  await driver.runTask({ name: 'exercise', input: { folder }, runtime, writesIn: [folder] }, context);
}

async function loadedClasses(maker: Maker, folder: string, context: Context): Promise<string[]> {
  const list = join(folder, 'loaded.txt');
  await exercise(maker, [`-XX:DumpLoadedClassList=${list}`], folder, context);
  // Lines with @ have classes generated. Java 17 crashes when it shows such a class to an agent, as the fence is.
  const lines = (await readFile(list, 'utf8')).split('\n');
  const names = lines
    .filter((line) => !line.includes(' source: '))
    .flatMap((line) => /^[^@#\s]+/.exec(line) ?? []);
  // It does the same for a class that a jar holds only for newer Javas, as the log4j of Spark 3.5 does.
  return names.filter((name) => !name.startsWith('org/apache/logging/log4j/util/'));
}

/** spark-submit gives the JVM a driver's class path and modules. The JVM writes the archive, and runs nothing. */
async function dump(spark: Spark, classes: string[], folder: string, signal: AbortSignal): Promise<string> {
  await writeFile(join(folder, 'classes.txt'), `${classes.join('\n')}\n`);
  const options = ['-Xshare:dump', '-XX:SharedClassListFile=classes.txt', '-XX:SharedArchiveFile=new.jsa'];
  const logFile = join(folder, 'dump.log');
  const { env } = withOnly(options, spark);
  const { code } = await runTethered(spark.submit, ['--version'], { cwd: folder, env, logFile, signal });
  if (code !== 0) throw new Error(await readFile(logFile, 'utf8'));
  return join(folder, 'new.jsa');
}

const isSettled = async ({ file, failure }: ClassArchive): Promise<boolean> =>
  (await exists(file)) || exists(failure);

/** Does nothing if it has been made or tried. Call it only while nothing is timed. */
export async function makeClassArchive(maker: Maker, archive: ClassArchive, context: Context): Promise<void> {
  await withLock(archive.folder, "archive Spark's classes", context, async () => {
    if (await isSettled(archive)) return;
    context.progress({
      message: `Archiving the classes of Spark ${maker.spark.version}, once, for quicker starts`,
    });
    const work = join(archive.folder, 'making');
    await mkdir(work, { recursive: true });
    try {
      const classes = await loadedClasses(maker, work, context);
      const made = await dump(maker.spark, classes, work, context.signal);
      // An archive can crash the JVM, so none is kept until this Java has run from it.
      await exercise(maker, [`-XX:SharedArchiveFile=${made}`, '-Xshare:on'], work, context);
      await rename(made, archive.file);
    } catch (error) {
      context.signal.throwIfAborted();
      await writeFile(archive.failure, `${String(error)}\n`);
    } finally {
      await rm(work, { recursive: true, force: true });
    }
  });
}

/** Makes the archive once enough starts have gone without it. A CI job's machine is gone before it pays. */
async function hasArchive(runtime: Runtime, archive: ClassArchive, context: Context): Promise<boolean> {
  const starts = (await stat(archive.starts).catch(() => undefined))?.size ?? 0;
  if (starts >= STARTS_THAT_PAY && !process.env.CI && !(await isSettled(archive))) {
    // A run needs no archive, so a full or read-only toolchain does not stop it.
    await makeClassArchive(runtime, archive, context).catch(() => context.signal.throwIfAborted());
  }
  return exists(archive.file);
}

/** Applications that are compared must start alike, so they use archives only if each has one. */
export async function allHaveArchives(runtimes: Runtime[], context: Context): Promise<boolean> {
  const archives: [Runtime, ClassArchive][] = [];
  for (const runtime of runtimes) {
    const conf = await usersSettings(runtime);
    const archive = await classArchiveOf(runtime.spark, {
      ...conf,
      ...librarySettings(runtime.libraries, conf),
    });
    if (!archive) return false;
    archives.push([runtime, archive]);
  }
  for (const [runtime, archive] of archives) if (!(await hasArchive(runtime, archive, context))) return false;
  return true;
}
