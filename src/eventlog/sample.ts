import { profileOf, type Profile } from './diff/profile.js';
import { costOf } from './cost.js';
import { lostExecutors, peakExecutors } from './executors.js';
import { findingsOf } from './findings/all.js';
import { splitTime } from './intervals.js';
import { jobsOf, scopeOf, type JobChoice } from './scope.js';
import type { Cost, EventLog, Finding, Metrics, Operator, StageSpan, TimeSplit } from './types.js';
import { withoutFolders } from './wording.js';

/** All that the event log says of one sample. */
export interface SampleEvidence {
  metrics: Metrics;
  split: TimeSplit;
  stages: StageSpan[];
  findings: Finding[];
  /** The final plans of its SQL executions as indented trees, free of run-specific ids and paths. */
  plan?: string;
  /** The join operators in `plan`, such as BroadcastHashJoin. */
  joins: string[];
  /** The operators of the same plans. */
  operators?: Operator[];
  profile?: Profile;
  cost?: Cost;
  /** Executors alive during the sample. A local driver counts as one. */
  executors: number;
  lostExecutors: number;
  /** The names of jobs that ran before the clock started. */
  untimedJobs?: string[];
}

/** What the log says of a sample's jobs, or of the whole application if none are chosen. */
export function sampleEvidence(
  log: EventLog,
  sample: { jobs?: JobChoice; untimedJobs?: [number, number]; startMs: number; seconds: number },
): SampleEvidence {
  const scope = scopeOf(log, sample.jobs);
  const totalMs = sample.seconds * 1000;
  const window = { startMs: sample.startMs, endMs: sample.startMs + totalMs };
  const split = splitTime(scope.busy, sample.startMs, totalMs);
  const offset = (ms: number): number => Math.round(Math.min(Math.max(0, ms - sample.startMs), totalMs));
  const plans = scope.executions.flatMap(({ plan }) => plan ?? []);
  return {
    metrics: { ...scope.metrics, jobMs: split.jobsMs },
    split,
    stages: scope.stages.map(({ id, name, description, startMs, endMs, metrics, skew }) => ({
      id,
      name: withoutFolders(name),
      description,
      startMs: offset(startMs),
      endMs: offset(endMs ?? log.lastMs),
      tasks: metrics.tasks,
      skew,
    })),
    findings: findingsOf(scope),
    plan: plans.length > 0 ? plans.join('\n\n') : undefined,
    joins: scope.executions.flatMap(({ joins }) => joins),
    operators: scope.executions.flatMap(({ operators }) => operators),
    profile: profileOf(scope, totalMs),
    cost: costOf(scope, window),
    executors: peakExecutors(log.executors, window),
    lostExecutors: lostExecutors(log.executors, window),
    untimedJobs:
      sample.untimedJobs &&
      jobsOf(log, sample.untimedJobs)
        .flatMap(({ stages }) => stages.slice(-1))
        .map(({ name }) => withoutFolders(name)),
  };
}
