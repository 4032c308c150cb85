import { thisMachine } from '../cluster/machine.js';
import { isLocal } from '../cluster/options.js';
import type { Target } from '../cluster/types.js';
import { filesBeside, filesOf } from './folder.js';
import { VECTORED_READS } from './job/command.js';
import { converse, runTask } from './job/task.js';
import { usersSettings } from './libraries.js';
import type { WorkerInput } from './messages.js';
import { scratchOf, submitFolder } from './scratch.js';
import type { Application, Driver, Opening, RunFacts } from './types.js';
import { WholeApplication, type OpenBeside } from './whole.js';
import { WorkerApplication } from './worker.js';
import { isWhole, needsPythonOnExecutors } from './workloads.js';

/** The share of the memory that JVMs leave free when several are alive. */
const WORKERS_MEMORY = 0.2;
/** The memory of a Python worker that has imported pandas, beyond what it shares with others. */
const WORKER_MB = 64;
/** Enough for a pair of cells to take turns. Another machine's containers may have room for no more. */
const LEAST_POOLS = 2;

function poolsThatFit({ master, localCores }: Target): number {
  if (!isLocal(master) && localCores === undefined) return LEAST_POOLS;
  const { cores, memoryMb } = thisMachine();
  // A worker for each core, and their daemon.
  const poolMb = (cores + 1) * WORKER_MB;
  return Math.max(LEAST_POOLS, Math.floor((memoryMb * WORKERS_MEMORY) / poolMb));
}

async function inputOf(opening: Opening, run: RunFacts): Promise<WorkerInput> {
  const { trial, runtime, workloads } = opening;
  const all = Object.values(workloads);
  const keys = all.map((workload) => (isWhole(workload) ? workload.beside : workload).dataset);
  const allowsWrites = Object.values(runtime.fence?.allowed ?? {}).some((places) => places.length > 0);
  return {
    trial,
    timeoutSeconds: run.timeoutSeconds,
    // In a cold sample the check would start the Python workers early.
    checkPython: !isLocal(runtime.target.master) && !run.cold && all.some(needsPythonOnExecutors),
    countsLocalReads: !(VECTORED_READS in (await usersSettings(runtime))),
    pools: poolsThatFit(runtime.target),
    // The user has been told how often real writes will happen.
    repeatsStarts: !run.cold && !run.smoke && !allowsWrites,
    scratch: scratchOf(runtime.target, [run.runId, opening.runtimeKey]),
    datasets: Object.fromEntries(keys.map((key) => [key, run.datasets[key] ?? {}])),
    cells: workloads,
    renewable: opening.renewable,
  };
}

/** Whatever the ending, an application's folder tells all that happened. */
async function open(opening: Opening, run: RunFacts, signal: AbortSignal): Promise<Application> {
  const files = filesOf(run.runDir, opening.id);
  const input = await inputOf(opening, run);
  const workload = Object.values(opening.workloads).find(isWhole);
  if (!workload) return WorkerApplication.open(opening, input, files, signal);
  const openBeside: OpenBeside = async (purpose, cell, beside) => {
    // With scratch space of its own, since a worker empties that.
    const runtimeKey = `${opening.runtimeKey} ${purpose}`;
    const writesIn = [...(opening.writesIn ?? []), submitFolder(input.scratch, files)];
    const own = { ...opening, runtimeKey, writesIn, workloads: { [cell]: beside } };
    return WorkerApplication.open(own, await inputOf(own, run), filesBeside(files, purpose), signal);
  };
  return new WholeApplication({ workload, runtime: opening.runtime, input, files, signal, openBeside });
}

/** Starts each application with spark-submit. */
export const sparkDriver: Driver = {
  runTask,
  converse,
  forRun: (run) => ({
    open: (opening, signal) => open(opening, run, signal),
    reopen: async (application, opening) =>
      (application as WorkerApplication).renew(opening, await inputOf(opening, run)),
  }),
};
