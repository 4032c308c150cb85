import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../base/context.js';
import { EnvironmentError } from '../base/errors.js';
import { exists, writeJson } from '../base/files.js';
import { displayPath } from '../base/paths.js';
import { runTethered } from '../base/process.js';
import { formatDuration } from '../base/units.js';
import { ensureHadoop, type Hadoop } from '../toolchain/hadoop.js';
import { findPython } from '../toolchain/python.js';
import { ensureSpark } from '../toolchain/spark.js';
import { DEFAULT_SPARK } from '../toolchain/versions.js';
import { belongsTo, daemonCommand, DAEMONS, formatCommand, type JvmCommand, type Daemon } from './daemons.js';
import { obstacle } from './health.js';
import { capacityOf, thisMachine } from './machine.js';
import { choosePorts } from './ports.js';
import { stopProcesses } from './processes.js';
import { folderUri, writeSite } from './site.js';
import { clusterPath, confDir, logPath, readState, statePath, type ClusterState } from './state.js';

const START_SECONDS = 300;

/** `spark` is the version that is wanted for standalone daemons. */
type StartRequest = Pick<ClusterState, 'manager' | 'temporary' | 'spark' | 'writable'>;

async function failure(what: string, name: string): Promise<EnvironmentError> {
  const log = await readFile(logPath(name), 'utf8').catch(() => '');
  const cause = log.match(/(?<=^(?:Caused by: )?)[\w.]*(?:Exception|Error)\b.*/gm)?.at(-1);
  return new EnvironmentError(
    `${what}${cause ? `: ${cause}` : ''}`,
    `Nothing was left running. The whole log is ${displayPath(logPath(name))}.`,
  );
}

/** Formats beside the real folder and renames, so that an interrupt never leaves half a file system. */
async function formatOnce(hadoop: Hadoop, context: Context): Promise<void> {
  if (await exists(clusterPath('hdfs', 'name'))) return;
  context.progress({ message: 'Formatting HDFS' });
  const fresh = clusterPath('work', 'name');
  const { file, args, env } = formatCommand(hadoop, folderUri(fresh));
  const { code } = await runTethered(file, args, { env, logFile: logPath('format'), signal: context.signal });
  context.signal.throwIfAborted();
  if (code !== 0) throw await failure('HDFS could not be formatted', 'format');
  // Blocks without their NameNode are of no use, and the DataNode would refuse to start on them.
  await rm(clusterPath('hdfs', 'data'), { recursive: true, force: true });
  await mkdir(clusterPath('hdfs'), { recursive: true });
  await rename(fresh, clusterPath('hdfs', 'name'));
}

function launch(daemon: Daemon, { file, args, env }: JvmCommand, onEnd: () => void): void {
  const log = openSync(logPath(daemon), 'w');
  spawn(file, args, {
    cwd: clusterPath('work'),
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', log, log],
  })
    .on('exit', onEnd)
    .on('error', onEnd)
    .unref();
  closeSync(log);
}

async function waitUntilReady(state: ClusterState, ended: Daemon[], context: Context): Promise<void> {
  const deadline = Date.now() + START_SECONDS * 1000;
  for (;;) {
    const waitingFor = await obstacle(state);
    if (ended[0]) throw await failure(`the ${ended[0]} stopped as it started`, ended[0]);
    if (!waitingFor) return;
    if (Date.now() > deadline) {
      throw new EnvironmentError(
        `the cluster did not start in ${formatDuration(START_SECONDS)}: ${waitingFor}`,
        `The logs are in ${displayPath(clusterPath('logs'))}. If HDFS is damaged, \`bench clean --hdfs-data --yes\` empties it.`,
      );
    }
    context.progress({ message: `Starting ${DAEMONS[state.manager].join(', ')}` });
    await sleep(300, undefined, { signal: context.signal });
  }
}

/** Stops whatever is left of the cluster, and says whether anything was. The caller holds the lock. */
export async function stopCluster(): Promise<boolean> {
  const state = await readState();
  if (!state) return false;
  const stopped = await stopProcesses((command) => belongsTo(command, state));
  await rm(clusterPath('work'), { recursive: true, force: true });
  await writeJson(statePath(), { ...state, phase: 'down' });
  return stopped > 0;
}

/** A cluster's folders are emptied at each start, so they must be ones that an earlier start made. */
async function refuseUsersFolders(): Promise<void> {
  if ((await readState()) || (await exists(clusterPath('hdfs', 'name')))) return;
  for (const dir of [confDir(), clusterPath('logs'), clusterPath('work'), clusterPath('hdfs', 'data')]) {
    if ((await readdir(dir).catch(() => [])).length === 0) continue;
    throw new EnvironmentError(
      `${dir} holds files that bench did not put there, and a cluster would empty it`,
      'Move them, or set SPARKBENCH_HOME to another folder.',
    );
  }
}

/** Returns when a job can run, or fails with nothing left running. The caller holds the lock. */
export async function startCluster(request: StartRequest, context: Context): Promise<ClusterState> {
  const { manager, temporary } = request;
  // YARN pastes its folders into shell commands without quoting them.
  const unsafe = manager === 'yarn' && /[\s,;:&|<>()$`'"\\]/.exec(clusterPath());
  if (unsafe) {
    throw new EnvironmentError(
      `YARN cannot run in ${clusterPath()}, because the path holds "${unsafe[0]}"`,
      'Set SPARKBENCH_HOME to a plainer path, or use `bench cluster up --manager standalone`.',
    );
  }
  await refuseUsersFolders();
  const hadoop = await ensureHadoop(context);
  const spark = manager === 'standalone' ? await ensureSpark(request.spark, context) : undefined;
  const python =
    manager === 'none' ? undefined : (spark?.python ?? (await findPython(DEFAULT_SPARK)).command);
  await stopCluster();
  const state: ClusterState = {
    id: randomUUID(),
    manager,
    phase: 'starting',
    temporary,
    ports: await choosePorts((await readState())?.ports),
    capacity: capacityOf(thisMachine()),
    spark: spark?.version,
    writable: request.writable,
  };
  for (const dir of [confDir(), clusterPath('logs'), clusterPath('work')]) {
    await rm(dir, { recursive: true, force: true });
    await mkdir(dir, { recursive: true });
  }
  // Written first, so that daemons can be found even if this command is killed.
  await writeJson(statePath(), state);
  try {
    await writeSite(state);
    await formatOnce(hadoop, context);
    const ended: Daemon[] = [];
    for (const daemon of DAEMONS[manager]) {
      launch(daemon, daemonCommand(daemon, state, { hadoop, spark, python }), () => ended.push(daemon));
    }
    await waitUntilReady(state, ended, context);
    state.phase = 'up';
    await writeJson(statePath(), state);
    return state;
  } catch (error) {
    await stopCluster();
    throw error;
  }
}
