import { isLocal } from '../cluster/options.js';
import { filesOf } from './folder.js';
import type { WorkerInput } from './messages.js';
import type { Driver, Opening } from './types.js';
import { WholeApplication } from './whole.js';
import { WorkerApplication } from './worker.js';
import { isWhole, needsPythonOnExecutors } from './workloads.js';

/** What all applications of a run share. */
export interface DriverOptions extends Pick<WorkerInput, 'datasets' | 'timeoutSeconds'> {
  runDir: string;
  /** Nothing may run before a sample. */
  cold: boolean;
}

function inputOf({ trial, runtime, workloads }: Opening, options: DriverOptions): WorkerInput {
  const all = Object.values(workloads);
  const keys = all.flatMap((workload) => (isWhole(workload) ? [] : workload.dataset));
  return {
    trial,
    timeoutSeconds: options.timeoutSeconds,
    // In a cold sample the check would start the Python workers early.
    checkPython: !isLocal(runtime.target.master) && !options.cold && all.some(needsPythonOnExecutors),
    datasets: Object.fromEntries(keys.map((key) => [key, options.datasets[key] ?? {}])),
    cells: workloads,
  };
}

/** Runs applications with spark-submit. Whatever the ending, an application's folder tells all that happened. */
export function sparkDriver(options: DriverOptions): Driver {
  return {
    async open(opening, signal) {
      const files = filesOf(options.runDir, opening.id);
      const input = inputOf(opening, options);
      const workload = Object.values(opening.workloads).find(isWhole);
      if (workload) return new WholeApplication({ workload, runtime: opening.runtime, input, files, signal });
      return WorkerApplication.open(opening, input, files, signal);
    },
  };
}
