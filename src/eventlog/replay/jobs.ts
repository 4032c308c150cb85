import { groupBy } from '../../base/lists.js';
import type { EventLog, Job, Stage } from '../types.js';
import { numeric, type Events } from './events.js';
import { excerpt } from './excerpt.js';
import { FAILURE_LENGTH } from './executions.js';

/** In an unfinished log, a job that has run no stage for this long is taken to have ended. */
const LONGEST_PAUSE_MS = 60_000;

/** A broadcast or a subquery runs on another thread, where a job may lose its group but keeps its execution. */
export function indexByGroup(jobs: Job[]): EventLog['jobsByGroup'] {
  const groups = new Map<number | undefined, string>();
  for (const { execution, group } of jobs) {
    // Before Spark 3.5 a broadcast has a group of its own, and runs before the job that uses it: the last wins.
    if (execution !== undefined && group !== undefined) groups.set(execution, group);
  }
  for (const job of jobs) job.group = groups.get(job.execution) ?? job.group;
  return groupBy(jobs, ({ group }) => group);
}

function lastStageEnd({ startMs, stages }: Job): number {
  return stages.reduce((latest, { endMs = latest }) => Math.max(latest, endMs), startMs);
}

export class JobTracker {
  readonly jobs: Job[] = [];
  missingEvents = false;
  clockWentBack = false;
  private readonly running = new Map<number, { job: Job; stageIds: number[] }>();

  get isIdle(): boolean {
    return this.running.size === 0;
  }

  /** `groupOf` gives the job group of a SQL execution. */
  start(fields: Events['JobStart'], groupOf: (execution?: number) => string | undefined): void {
    const id = fields.Properties?.['spark.sql.execution.id'];
    const execution = id === undefined ? undefined : Number(id);
    const group = groupOf(execution) ?? fields.Properties?.['spark.jobGroup.id'];
    const job: Job = {
      id: fields['Job ID'],
      startMs: fields['Submission Time'],
      group,
      execution,
      stages: [],
    };
    this.jobs.push(job);
    this.running.set(job.id, { job, stageIds: fields['Stage IDs'].map(numeric) });
  }

  /** Like Spark's scheduler, gives a stage to the earliest running job that needs it. */
  addStage(stage: Stage): Job | undefined {
    const { job } = [...this.running.values()].find(({ stageIds }) => stageIds.includes(stage.id)) ?? {};
    if (job) job.stages.push(stage);
    else this.missingEvents = true;
    return job;
  }

  end({ 'Job ID': id, 'Completion Time': endMs, 'Job Result': result }: Events['JobEnd']): void {
    const job = this.running.get(id)?.job;
    this.running.delete(id);
    if (!job) {
      this.missingEvents = true;
      return;
    }
    this.clockWentBack ||= endMs < job.startMs;
    job.endMs = endMs < job.startMs ? lastStageEnd(job) : endMs;
    if (result?.Result === 'JobFailed')
      job.failure = excerpt(String(result.Exception?.Message), FAILURE_LENGTH);
  }

  /** A job whose stages are over, in a log that goes on, has lost its last event. */
  finish(lastMs: number, complete: boolean): void {
    for (const { job } of this.running.values()) {
      const isOver = job.stages.length > 0 && job.stages.every(({ status }) => status === 'complete');
      if (!isOver || (!complete && lastMs - lastStageEnd(job) < LONGEST_PAUSE_MS)) continue;
      job.endMs = lastStageEnd(job);
      this.missingEvents = true;
    }
  }
}
