// Turns an application's outcomes and event log into executions and their evidence.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { errorMessage } from '../base/errors.js';
import { failureOf, isCancelled } from '../eventlog/queries.js';
import { replayLog } from '../eventlog/read.js';
import { sampleEvidence } from '../eventlog/sample.js';
import type { EventLog } from '../eventlog/types.js';
import type { ApplicationFiles } from './folder.js';
import type { Outcome, Step, WorkerInput } from './messages.js';
import { tableNamer } from './tables.js';
import type { Evidence, Execution } from './types.js';

/** An application's event log, or why there is none to read. */
export type LogOrCause = EventLog | string;

export async function logNames({ eventLogDir }: ApplicationFiles): Promise<string[]> {
  return (await readdir(eventLogDir).catch(() => [])).filter((entry) => !entry.startsWith('.'));
}

export async function eventLogOf(
  files: ApplicationFiles,
  datasets?: WorkerInput['datasets'],
): Promise<LogOrCause> {
  const names = await logNames(files);
  if (names.length > 1) return 'the application started Spark more than once, and so has several event logs';
  if (names[0] === undefined) return 'the application wrote no event log';
  // A kill can leave a log with no event in it. The driver's clock still holds.
  return replayLog(join(files.eventLogDir, names[0]), { tableAt: tableNamer(datasets) }).catch(
    (error: unknown) => `the event log cannot be read: ${errorMessage(error)}`,
  );
}

/** The execution that an outcome ends, if it ends one. */
export function executionOf(outcome: Outcome, steps: Step[], launchedMs?: number): Execution | undefined {
  if (!('step' in outcome)) return undefined;
  const index = outcome.step;
  const step = steps[index];
  if (!step) return undefined;
  if (outcome.type === 'timeout') return { index, step, status: 'timeout', answering: outcome.answering };
  if (outcome.type === 'failed')
    return { index, step, status: 'failed', problem: outcome.problem, lane: outcome.lane };
  if (outcome.type !== 'finished') return undefined;
  const sinceLaunchSeconds = launchedMs === undefined ? undefined : (outcome.startMs - launchedMs) / 1000;
  return { ...outcome, index, step, status: 'finished', sinceLaunchSeconds };
}

function lastFailure({ jobs }: EventLog): string | undefined {
  const ended = jobs.filter((job) => job.endMs && !isCancelled(job));
  const last = ended.toSorted((a, b) => (a.endMs ?? 0) - (b.endMs ?? 0)).at(-1);
  return last && failureOf(last);
}

/** The user's own application is judged and timed by its event log, which leaves out the launch of its JVM. */
export function timedByLog(execution: Execution, log: LogOrCause): Execution {
  if (execution.status !== 'finished') return execution;
  const failed = (message: string, remedy: string): Execution => {
    return { index: execution.index, step: execution.step, status: 'failed', problem: { message, remedy } };
  };
  if (typeof log === 'string')
    return failed(log, 'It must start Spark once, and leave spark.eventLog.* alone.');
  const failure = lastFailure(log);
  if (failure !== undefined)
    return failed(
      `it exited with code 0, but its last job failed: ${failure}`,
      'Correct what made the job fail.',
    );
  const { startMs, endMs } = log.app;
  if (!endMs) return { ...execution, sinceLaunchSeconds: 0 };
  const sinceLaunchSeconds = Math.max(0, startMs - execution.startMs) / 1000;
  return { ...execution, startMs, seconds: (endMs - startMs) / 1000, sinceLaunchSeconds };
}

/** `whole` says that the application is one execution, to which all its jobs belong. */
export function evidenceOf(
  log: LogOrCause,
  executions: Execution[],
  { whole, seconds }: { whole: boolean; seconds: number },
): Evidence {
  const found: Evidence['executions'] = new Map();
  if (typeof log === 'string') {
    const unreadable = executions.some(({ status }) => status === 'finished') ? log : undefined;
    return { seconds, executions: found, droppedEvents: true, unreadable };
  }
  let droppedEvents = log.droppedEvents;
  for (const execution of executions) {
    const group = `step-${execution.index}`;
    if (
      execution.status === 'finished' &&
      (execution.step.phase === 'sample' || execution.step.screens || execution.ignoredHints?.length)
    ) {
      // A job from an earlier release knew its jobs only by their group.
      const jobs = whole ? undefined : (execution.jobs ?? group);
      const seen = sampleEvidence(log, { ...execution, jobs });
      if (execution.outputFiles !== undefined) seen.metrics.outputFiles = execution.outputFiles;
      found.set(execution.index, seen);
      // A job with no partitions has an id and no event, so only a log that ends early is known to lack one.
      droppedEvents ||=
        !log.app.complete && Array.isArray(jobs) && jobs[1] > jobs[0] && !log.jobsById.has(jobs[1] - 1);
    } else if (execution.status === 'timeout' && !whole) {
      found.set(execution.index, sampleEvidence(log, { jobs: group, startMs: 0, seconds: 0 }));
    }
  }
  return { seconds, executions: found, droppedEvents, settings: whole ? log.settings : undefined };
}
