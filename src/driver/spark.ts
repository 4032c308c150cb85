import { digestOf } from '../base/digest.js';
import { isLocal } from '../cluster/options.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import { filesOf } from './folder.js';
import { VECTORED_READS } from './job/command.js';
import type { WorkerInput } from './messages.js';
import type { Driver, Opening } from './types.js';
import { WholeApplication } from './whole.js';
import { WorkerApplication } from './worker.js';
import { isWhole, needsPythonOnExecutors } from './workloads.js';

/** What all applications of a run share. */
export interface DriverOptions extends Pick<WorkerInput, 'datasets' | 'timeoutSeconds'> {
  runDir: string;
  /** Tells this run's scratch space from any other's, and stays the same when it is resumed. */
  runId: string;
  /** Nothing may run before a sample. */
  cold: boolean;
}

function scratchOf({ runtime, runtimeKey }: Opening, runId: string): WorkerInput['scratch'] {
  const database = `sparkbench_${digestOf([runId, runtimeKey]).slice(0, 12)}`;
  const { master, storage } = runtime.target;
  const isShared = storage.kind === 'hdfs' && !isLocal(master);
  return { database, uri: isShared ? storage.sparkUri(`scratch-${database}`) : undefined };
}

async function inputOf(opening: Opening, options: DriverOptions): Promise<WorkerInput> {
  const { trial, runtime, workloads } = opening;
  const usersSettings = { ...(await sparkDefaults(runtime.spark)), ...runtime.conf };
  const all = Object.values(workloads);
  const keys = all.flatMap((workload) => (isWhole(workload) ? [] : workload.dataset));
  return {
    trial,
    timeoutSeconds: options.timeoutSeconds,
    // In a cold sample the check would start the Python workers early.
    checkPython: !isLocal(runtime.target.master) && !options.cold && all.some(needsPythonOnExecutors),
    countsLocalReads: !(VECTORED_READS in usersSettings),
    scratch: scratchOf(opening, options.runId),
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
      if (workload) return new WholeApplication({ workload, runtime: opening.runtime, input, files, signal });
      return WorkerApplication.open(opening, input, files, signal);
    },
  };
}
