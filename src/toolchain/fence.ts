// The parts of the fence that depend on the machine: its jar, and what the kernel can do.
import { realpathSync } from 'node:fs';
import { mkdir, readdir, readFile, realpath, rm } from 'node:fs/promises';
import { basename, delimiter, dirname, join, relative } from 'node:path';
import { execa } from 'execa';
import { glob } from 'tinyglobby';
import { digestOf } from '../base/digest.js';
import { EnvironmentError } from '../base/errors.js';
import { exists, temporaryName, writeFileAtomic } from '../base/files.js';
import { homePath, packagePath } from '../base/paths.js';
import { usersEnv } from './spark-env.js';
import type { Spark } from './types.js';

type Entries = Record<string, Uint8Array>;

const fencePath = (...parts: string[]): string => packagePath('pyspark-jobs', 'fence', ...parts);

/** Python keeps its semaphores here, so `multiprocessing` needs it. */
export const SHARED_MEMORY = '/dev/shm';

const MANIFEST = `Manifest-Version: 1.0
Premain-Class: sparkbench.fence.Agent
Launcher-Agent-Class: sparkbench.fence.Agent
Can-Retransform-Classes: true
`;

async function entriesIn(folder: string, patterns: string[]): Promise<Entries> {
  const entries: Entries = {};
  for (const name of (await glob(patterns, { cwd: folder })).sort())
    entries[name] = await readFile(join(folder, name));
  return entries;
}

/** A Spark that was built without Hadoop is told where that is. */
async function jarsOf(spark: Spark): Promise<string[]> {
  const hadoops = usersEnv(spark).SPARK_DIST_CLASSPATH?.split(delimiter) ?? [];
  const jars: string[] = [];
  for (const entry of [join(spark.home, 'jars/*'), ...hadoops]) {
    const folder = dirname(entry);
    const names = basename(entry) === '*' ? await readdir(folder).catch(() => []) : [basename(entry)];
    jars.push(...names.filter((name) => name.endsWith('.jar')).map((name) => join(folder, name)));
  }
  return jars;
}

/** With Janino, which every Spark brings, so that no JDK is needed. */
async function compiled(spark: Spark, jars: string[], sources: string[], folder: string): Promise<Entries> {
  // From here the paths are short enough for one argument.
  const cwd = await realpath(join(spark.home, 'jars'));
  const classPath = jars.map((jar) => relative(cwd, realpathSync(jar))).join(delimiter);
  await mkdir(folder, { recursive: true });
  try {
    const { failed, all } = await execa(
      join(spark.env.JAVA_HOME ?? '', 'bin/java'),
      [
        ...['-XX:TieredStopAtLevel=1', '-cp', '*', 'org.codehaus.commons.compiler.samples.CompilerDemo'],
        ...['-d', folder, '-g:source,lines', '-classpath', classPath],
        ...sources.map((name) => fencePath('java', name)),
      ],
      { cwd, reject: false, all: true },
    );
    if (!failed) return await entriesIn(folder, ['**/*.class']);
    throw new EnvironmentError(
      `the fence, which guards your data, cannot be built for Spark ${spark.version}: ${all.trim().split('\n')[0]}`,
      "Check that Hadoop's jars are in its jars folder or in SPARK_DIST_CLASSPATH, or unset SPARK_HOME and bench installs its own.",
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Built once for each Spark. It holds the JVM's agent and Python's hook, so that one file takes both to an executor. */
export async function ensureFenceJar(spark: Spark): Promise<string> {
  const java = await entriesIn(fencePath('java'), ['**/*.java']);
  const python = await entriesIn(fencePath(), ['sitecustomize.py', 'sparkbench_fence/*.py']);
  const jars = await jarsOf(spark);
  const sources = Object.values({ ...java, ...python }).map((content) => Buffer.from(content).toString());
  const jar = homePath('data', 'modules', `fence-${digestOf([sources, jars])}.jar`);
  if (await exists(jar)) return jar;

  const { unzipSync, zipSync } = await import('fflate');
  const classes = await compiled(spark, jars, Object.keys(java), temporaryName(jar));
  // The agent also starts in JVMs that have none of Spark's jars.
  const asm = unzipSync(await readFile(jars.find((one) => one.includes('xbean-asm9-shaded')) ?? ''), {
    filter: ({ name }) => /^org\/apache\/xbean\/asm9\/[^/]+\.class$/.test(name),
  });
  const entries = { 'META-INF/MANIFEST.MF': Buffer.from(MANIFEST), ...classes, ...asm, ...python };
  await writeFileAtomic(jar, zipSync(entries, { level: 0 }));
  return jar;
}

/** What stands before a command, to run it as `file` says. launch.py has the keys. */
export function behindFence(python: string, file: string): string[] {
  return [python, '-BS', fencePath('launch.py'), file];
}

/** What stands before a command, so that the kernel lets it change only these paths. */
export function behindKernelFence(python: string, writable: string[]): string[] {
  return [python, '-BS', fencePath('sparkbench_fence', 'kernel.py'), ...writable, '--'];
}

/** What is unguarded on this machine, if anything is. */
export async function kernelFenceGap(python: string): Promise<string | undefined> {
  const probe = fencePath('sparkbench_fence', 'kernel.py');
  const { stdout, failed } = await execa(python, ['-BS', probe], { reject: false });
  if (failed)
    throw new EnvironmentError(`${python} cannot set up the fence`, 'Use a Python that has ctypes.');
  if (stdout === '') return undefined;
  return `${stdout}, so the fence cannot stop a shell command, a native library such as PyArrow, or Java's own file classes from changing a local file`;
}
