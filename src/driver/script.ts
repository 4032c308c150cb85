// What the user's own application needs around it: its modules on the executors, and its printed text apart from the log.
import { createReadStream } from 'node:fs';
import { chmod, readFile, stat, writeFile } from 'node:fs/promises';
import { isAbsolute, join, relative } from 'node:path';
import { digestOf, sha256Of } from '../base/digest.js';
import { exists, isInside, writeFileAtomic } from '../base/files.js';
import { homePath } from '../base/paths.js';
import type { ProcessExit } from '../base/process.js';
import { usersEnv } from '../toolchain/spark-env.js';
import { realPath } from './fence/places.js';
import { PRINTED_FILE, type ApplicationFiles } from './folder.js';
import { causeOfDeath, logSince } from './job/cause.js';
import type { Submission } from './job/submit.js';
import type { Facts, JobProblem } from './messages.js';
import type { Runtime } from './types.js';
import type { SubmitWorkload } from './workloads.js';

const DRIVER_PYTHON = 'spark.pyspark.driver.python';
const LONGEST_LINE = 300;
/** So that the same modules give the same archive. */
const ANY_DAY = '2000-01-02';

/** It is kept in the home, since Spark would split a run folder's path at a comma. */
async function archiveOf({ modules }: SubmitWorkload): Promise<string[]> {
  if (Object.keys(modules).length === 0) return [];
  const { zipSync } = await import('fflate');
  const entries: Record<string, Uint8Array> = {};
  for (const [name, file] of Object.entries(modules)) {
    // Python finds a package with no __init__.py only if its folder has an entry.
    for (const { index } of name.matchAll(/\//g)) entries[name.slice(0, index + 1)] = new Uint8Array();
    entries[name] = await readFile(file);
  }
  const content = zipSync(entries, { mtime: ANY_DAY });
  const archive = homePath('data', 'modules', `${digestOf(Buffer.from(content).toString('base64'))}.zip`);
  await writeFileAtomic(archive, content);
  return [archive];
}

// spark-submit joins Python's errors to its output, so the two are parted before Python starts. The user's folders
// come ahead of their archive, so that a module finds the files beside it.
const LAUNCHER = `#!/bin/sh
export PYTHONPATH="$SPARKBENCH_IMPORTS:$PYTHONPATH"
if [ -n "$SPARKBENCH_LIVE" ]; then exec >>"$SPARKBENCH_PRINTED"; fi
exec "$SPARKBENCH_PYTHON" "$@"
`;

/** It is kept in the home too, since Spark would fill in a ${...} in a run folder's path. */
async function launcher(): Promise<string> {
  const file = homePath('data', 'modules', `${digestOf(LAUNCHER)}.sh`);
  if (!(await exists(file))) await writeFileAtomic(file, LAUNCHER);
  await chmod(file, 0o755);
  return file;
}

/** Under --against, the older side finds in its own tree what PYTHONPATH finds in today's. */
function olderPythonPath(
  { beside: { trees } }: SubmitWorkload,
  { spark, libraries }: Runtime,
): Record<string, string> {
  const path = usersEnv(spark).PYTHONPATH;
  if (!path || !trees || trees.own === trees.today) return {};
  const moved = path.split(':').map((entry) => {
    const isTodays = isAbsolute(entry) && isInside(realPath(entry), trees.today);
    return isTodays ? join(trees.own, relative(trees.today, realPath(entry))) : entry;
  });
  return { PYTHONPATH: [libraries?.python?.folder ?? [], moved].flat().join(':') };
}

/** `dir` is the job's folder. */
export async function launchOf(
  workload: SubmitWorkload,
  runtime: Runtime,
  dir: string,
): Promise<Omit<NonNullable<Submission['application']>, 'words'>> {
  const { file, cwd } = workload;
  const printed = join(dir, PRINTED_FILE);
  await writeFile(printed, '');
  if (!file.endsWith('.py')) return { cwd, outFile: printed };
  const { conf, spark } = runtime;
  const env = {
    ...olderPythonPath(workload, runtime),
    SPARKBENCH_IMPORTS: workload.beside.imports.join(':'),
    SPARKBENCH_PRINTED: printed,
    SPARKBENCH_PYTHON: conf[DRIVER_PYTHON] ?? conf['spark.pyspark.python'] ?? spark.python,
  };
  return { cwd, env, conf: { [DRIVER_PYTHON]: await launcher() }, pyFiles: await archiveOf(workload) };
}

export async function printedIn(dir: string): Promise<Facts['printed']> {
  const file = join(dir, PRINTED_FILE);
  return { bytes: (await stat(file)).size, digest: await sha256Of(createReadStream(file)) };
}

/** An application may print why it gives up, so its last line is shown too. */
export async function scriptProblem(
  { dir, logFile }: ApplicationFiles,
  exit: ProcessExit,
): Promise<JobProblem> {
  const last = (await logSince(join(dir, PRINTED_FILE), '')).trimEnd().split('\n').at(-1);
  const text = last ? `last printed: ${last.slice(0, LONGEST_LINE)}` : undefined;
  return { ...(await causeOfDeath(logFile, exit)), text };
}
