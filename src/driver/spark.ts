import { join } from 'node:path';
import { thisMachine } from '../cluster/machine.js';
import { isLocal } from '../cluster/options.js';
import type { Target } from '../cluster/types.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import { filesOf } from './folder.js';
import { VECTORED_READS } from './job/command.js';
import type { WorkerInput } from './messages.js';
import { scratchOf, submitFolder } from './scratch.js';
import type { Driver, Opening } from './types.js';
import { WholeApplication, type OpenBeside } from './whole.js';
import { WorkerApplication } from './worker.js';
import { isWhole, needsPythonOnExecutors } from './workloads.js';

/** What all applications of a run share. */
export interface DriverOptions extends Pick<WorkerInput, 'datasets' | 'timeoutSeconds'> {
  runDir: string;
  /** Tells this run's scratch space from any other's, and stays the same when it is resumed. */
  runId: string;
  /** Nothing may run before a sample. */
  cold: boolean;
  /** Each cell is executed once. */
  smoke?: boolean;
}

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

async function inputOf(opening: Opening, options: DriverOptions): Promise<WorkerInput> {
  const { trial, runtime, workloads } = opening;
  const usersSettings = { ...(await sparkDefaults(runtime.spark)), ...runtime.conf };
  const all = Object.values(workloads);
  const keys = all.map((workload) => (isWhole(workload) ? workload.beside : workload).dataset);
  const allowsWrites = Object.values(runtime.fence?.allowed ?? {}).some((places) => places.length > 0);
  return {
    trial,
    timeoutSeconds: options.timeoutSeconds,
    // In a cold sample the check would start the Python workers early.
    checkPython: !isLocal(runtime.target.master) && !options.cold && all.some(needsPythonOnExecutors),
    countsLocalReads: !(VECTORED_READS in usersSettings),
    pools: poolsThatFit(runtime.target),
    // The user has been told how often real writes will happen.
    repeatsStarts: !options.cold && !options.smoke && !allowsWrites,
    scratch: scratchOf(runtime.target, [options.runId, opening.runtimeKey]),
    datasets: Object.fromEntries(keys.map((key) => [key, options.datasets[key] ?? {}])),
    cells: workloads,
  };
}

/** Runs applications with spark-submit. Whatever the ending, an application's folder tells all that happened. */
export function sparkDriver(options: DriverOptions): Driver {
  return {
    async open(opening, signal) {
      const files = filesOf(options.runDir, opening.id);
      const input = await inputOf(opening, options);
      const workload = Object.values(opening.workloads).find(isWhole);
      if (!workload) return WorkerApplication.open(opening, input, files, signal);
      const openBeside: OpenBeside = async (purpose, cell, beside) => {
        // With scratch space of its own, since a worker empties that.
        const runtimeKey = `${opening.runtimeKey} ${purpose}`;
        const writesIn = [...(opening.writesIn ?? []), submitFolder(input.scratch, files)];
        const own = { ...opening, runtimeKey, writesIn, workloads: { [cell]: beside } };
        const dir = join(files.dir, purpose);
        const logFile = files.logFile.replace(/\.log$/, `-${purpose}.log`);
        const places = { dir, logFile, eventLogDir: join(dir, 'eventlog') };
        return WorkerApplication.open(own, await inputOf(own, options), places, signal);
      };
      return new WholeApplication({ workload, runtime: opening.runtime, input, files, signal, openBeside });
    },
  };
}
