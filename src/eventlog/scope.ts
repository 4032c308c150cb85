import { lengthOf, union, type Interval } from './intervals.js';
import { sumMetrics } from './metrics.js';
import type { EventLog, SqlExecution, Job, Metrics, Stage, StageMetrics } from './types.js';

/** The work of one job group, or of a whole application. */
export interface Scope {
  log: EventLog;
  jobs: Job[];
  stages: Stage[];
  /** Those that ran a job, in order. */
  executions: SqlExecution[];
  /** When any of its jobs was running. */
  busy: Interval[];
  metrics: Metrics & StageMetrics;
}

export function scopeOf(log: EventLog, group?: string): Scope {
  const jobs = group === undefined ? log.jobs : (log.jobsByGroup.get(group) ?? []);
  const stages = group === undefined ? log.stages : jobs.flatMap((job) => job.stages);
  const ids = new Set(jobs.flatMap((job) => job.execution ?? []));
  const executions = [...ids].sort((a, b) => a - b).flatMap((id) => log.executions.get(id) ?? []);
  const busy = union(jobs.map(({ startMs, endMs }) => ({ startMs, endMs: endMs ?? log.lastMs })));
  const metrics = { jobMs: lengthOf(busy), jobs: jobs.length, stages: stages.length, ...sumMetrics(stages) };
  return { log, jobs, stages, executions, busy, metrics };
}
