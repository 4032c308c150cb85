// Turns an application's outcomes and event log into executions and their evidence.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { readEventLog } from '../eventlog/read.js';
import { sampleEvidence } from '../eventlog/sample.js';
import type { EventLog } from '../eventlog/types.js';
import type { ApplicationFiles } from './folder.js';
import type { Outcome, Step } from './messages.js';
import type { Evidence, Execution } from './types.js';

export async function eventLogOf({ eventLogDir }: ApplicationFiles): Promise<EventLog | undefined> {
  const [name] = (await readdir(eventLogDir).catch(() => [])).filter((entry) => !entry.startsWith('.'));
  // A kill can leave a log with no event in it. The driver's clock still holds.
  return name === undefined ? undefined : readEventLog(join(eventLogDir, name)).catch(() => undefined);
}

/** The execution that an outcome ends, if it ends one. */
export function executionOf(outcome: Outcome, steps: Step[], launchedMs?: number): Execution | undefined {
  if (!('step' in outcome)) return undefined;
  const index = outcome.step;
  const step = steps[index];
  if (!step) return undefined;
  if (outcome.type === 'timeout') return { index, step, status: 'timeout' };
  if (outcome.type === 'failed') return { index, step, status: 'failed', problem: outcome.problem };
  if (outcome.type !== 'finished') return undefined;
  const { startMs, seconds, compileSeconds, answer, ignoredHints } = outcome;
  const sinceLaunchSeconds = launchedMs === undefined ? undefined : (startMs - launchedMs) / 1000;
  const facts = { startMs, seconds, sinceLaunchSeconds, compileSeconds, answer, ignoredHints };
  return { index, step, status: 'finished', ...facts };
}

/** The user's own application is timed by its event log, which leaves out the launch of its JVM. */
export function timedByLog(execution: Execution, log: EventLog | undefined): Execution {
  if (execution.status !== 'finished') return execution;
  if (!log) {
    const message = 'the application wrote no event log';
    const remedy = 'It must start Spark, and leave spark.eventLog.* alone.';
    return { index: execution.index, step: execution.step, status: 'failed', problem: { message, remedy } };
  }
  const { startMs, endMs } = log.app;
  if (!endMs) return { ...execution, sinceLaunchSeconds: 0 };
  const sinceLaunchSeconds = Math.max(0, startMs - execution.startMs) / 1000;
  return { ...execution, startMs, seconds: (endMs - startMs) / 1000, sinceLaunchSeconds };
}

/** `whole` says that the application is one execution, whose jobs have no group. */
export function evidenceOf(
  log: EventLog | undefined,
  executions: Execution[],
  { whole, seconds }: { whole: boolean; seconds: number },
): Evidence {
  const found: Evidence['executions'] = new Map();
  if (!log) return { seconds, executions: found, droppedEvents: true };
  for (const execution of executions) {
    const group = whole ? undefined : `step-${execution.index}`;
    if (
      execution.status === 'finished' &&
      (execution.step.phase === 'sample' || execution.ignoredHints?.length)
    ) {
      const { startMs, seconds } = execution;
      found.set(execution.index, sampleEvidence(log, { group, startMs, seconds }));
    } else if (execution.status === 'timeout' && !whole) {
      found.set(execution.index, sampleEvidence(log, { group, startMs: 0, seconds: 0 }));
    }
  }
  return { seconds, executions: found, droppedEvents: Boolean(log.droppedEvents) };
}
