import { lostExecutors, peakExecutors } from './executors.js';
import { findingsOf } from './findings/all.js';
import { splitTime } from './intervals.js';
import { scopeOf } from './scope.js';
import type { EventLog, SampleEvidence } from './types.js';

/** What the log says of the jobs of one group, or of the whole application if there is no group. */
export function sampleEvidence(
  log: EventLog,
  sample: { group?: string; startMs: number; seconds: number },
): SampleEvidence {
  const scope = scopeOf(log, sample.group);
  const totalMs = sample.seconds * 1000;
  const window = { startMs: sample.startMs, endMs: sample.startMs + totalMs };
  const split = splitTime(scope.busy, sample.startMs, totalMs);
  const offset = (ms: number): number => Math.round(Math.min(Math.max(0, ms - sample.startMs), totalMs));
  const plans = scope.executions.flatMap(({ plan }) => plan ?? []);
  return {
    metrics: { ...scope.metrics, jobMs: split.jobsMs },
    split,
    stages: scope.stages.map(({ id, name, startMs, endMs, metrics }) => ({
      id,
      // A call site's folders belong to one run.
      name: name.replace(/ at \/.*\//, ' at '),
      startMs: offset(startMs),
      endMs: offset(endMs ?? log.lastMs),
      tasks: metrics.tasks,
    })),
    findings: findingsOf(scope),
    plan: plans.length > 0 ? plans.join('\n\n') : undefined,
    joins: scope.executions.flatMap(({ joins }) => joins),
    executors: peakExecutors(log.executors, window),
    lostExecutors: lostExecutors(log.executors, window),
  };
}
