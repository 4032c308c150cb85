import { join } from 'node:path';
import { isLocal } from '../cluster/options.js';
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
}

async function inputOf(opening: Opening, options: DriverOptions): Promise<WorkerInput> {
  const { trial, runtime, workloads } = opening;
  const usersSettings = { ...(await sparkDefaults(runtime.spark)), ...runtime.conf };
  const all = Object.values(workloads);
  const keys = all.map((workload) => (isWhole(workload) ? workload.beside : workload).dataset);
  return {
    trial,
    timeoutSeconds: options.timeoutSeconds,
    // In a cold sample the check would start the Python workers early.
    checkPython: !isLocal(runtime.target.master) && !options.cold && all.some(needsPythonOnExecutors),
    countsLocalReads: !(VECTORED_READS in usersSettings),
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
