import { lengthOf, union, type Period } from './intervals.js';
import { sumMetrics } from './metrics.js';
import type { EventLog, SqlExecution, Job, Metrics, Stage, StageMetrics } from './types.js';

/** The work of some jobs, or of a whole application. */
export interface Scope {
  log: EventLog;
  jobs: Job[];
  stages: Stage[];
  /** Those that ran a job, in order. */
  executions: SqlExecution[];
  /** When any of its jobs was running. */
  busy: Period[];
  metrics: Metrics & StageMetrics;
}

/** A job group's name, or the ids from one job up to but not including another. */
export type JobChoice = string | [from: number, to: number];

export function jobsOf(log: EventLog, choice: JobChoice): Job[] {
  if (typeof choice === 'string') return log.jobsByGroup.get(choice) ?? [];
  const [from, to] = choice;
  return Array.from({ length: to - from }, (_, at) => log.jobsById.get(from + at) ?? []).flat();
}

export function scopeOf(log: EventLog, choice?: JobChoice): Scope {
  if (choice === undefined) return scopeOfJobs(log, log.jobs, log.stages);
  return scopeOfJobs(log, jobsOf(log, choice));
}

export function scopeOfJobs(log: EventLog, jobs: Job[], stages = jobs.flatMap((job) => job.stages)): Scope {
  const ids = new Set(jobs.flatMap((job) => job.execution ?? []));
  const executions = [...ids].sort((a, b) => a - b).flatMap((id) => log.executions.get(id) ?? []);
  const busy = union(jobs.map(({ startMs, endMs }) => ({ startMs, endMs: endMs ?? log.lastMs })));
  const metrics = { jobMs: lengthOf(busy), jobs: jobs.length, stages: stages.length, ...sumMetrics(stages) };
  return { log, jobs, stages, executions, busy, metrics };
}
