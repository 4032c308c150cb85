import { numeric, type Events, type SparkEvent, type StageInfo } from './events.js';
import { ExecutionTracker } from './executions.js';
import { StageTracker } from './stages.js';
import type { EventLog, Executor, Job } from './types.js';

const FAILURE_LENGTH = 300;

/** The reasons that Spark gives for releasing an executor on purpose. */
const RELEASED = /killed by (the )?driver|idle|decommission|requested by (the )?driver|explicit termination/i;

/** A broadcast or a subquery runs on another thread, where a job may lose its group but keeps its execution. */
function indexByGroup(jobs: Job[]): Map<string, Job[]> {
  const groups = new Map<number | undefined, string>();
  for (const { execution, group } of jobs) {
    // Before Spark 3.5 a broadcast has a group of its own, and runs before the job that uses it: the last wins.
    if (execution !== undefined && group !== undefined) groups.set(execution, group);
  }
  const index = new Map<string, Job[]>();
  for (const job of jobs) {
    job.group = groups.get(job.execution) ?? job.group;
    if (job.group === undefined) continue;
    if (!index.get(job.group)?.push(job)) index.set(job.group, [job]);
  }
  return index;
}

/** Builds an EventLog from events, in the order that Spark wrote them. */
export class Replay {
  /** How many events it has taken. */
  events = 0;
  private readonly app: EventLog['app'] = { id: '', name: '', spark: '', complete: false, startMs: 0 };
  private readonly stages = new StageTracker();
  private readonly executions: ExecutionTracker;
  private readonly jobs: Job[] = [];
  private readonly runningJobs = new Map<number, { job: Job; stageIds: number[] }>();
  private readonly executors = new Map<string, Executor>();
  private readonly settings = new Map<string, string>();
  private coresPerTask = 1;
  private lastMs = 0;
  private lastJobEndMs?: number;
  private missingEvents = false;

  constructor(keepPlans: boolean) {
    this.executions = new ExecutionTracker(keepPlans);
  }

  apply({ kind, fields }: SparkEvent): void {
    this.events++;
    switch (kind) {
      case 'TaskEnd':
        this.time(fields['Task Info']['Finish Time']);
        return this.stages.endTask(fields);
      case 'StageSubmitted':
        return this.submitStage(fields['Stage Info']);
      case 'StageCompleted':
        return this.stages.complete(fields['Stage Info']);
      case 'JobStart':
        return this.startJob(fields);
      case 'JobEnd':
        return this.endJob(fields);
      case 'SQLExecutionStart':
        this.set(fields.modifiedConfigs);
        return this.executions.start(fields.executionId, fields.sparkPlanInfo, fields.jobGroupId);
      case 'SQLAdaptiveExecutionUpdate':
        return this.executions.replan(fields.executionId, fields.sparkPlanInfo);
      case 'DriverAccumUpdates':
        return this.executions.measure(fields.executionId, fields.accumUpdates);
      case 'SQLExecutionEnd':
        return this.executions.end(fields.executionId);
      case 'ExecutorAdded':
        return this.addExecutor(fields);
      case 'ExecutorRemoved':
        return this.removeExecutor(fields);
      case 'LogStart':
        this.app.spark = String(fields['Spark Version']);
        return;
      case 'EnvironmentUpdate':
        this.set(fields['Spark Properties']);
        this.coresPerTask = Number(fields['Spark Properties']?.['spark.task.cpus']) || 1;
        return;
      case 'ApplicationStart':
        this.app.id = String(fields['App ID'] ?? '');
        this.app.name = String(fields['App Name']);
        this.app.startMs = this.time(fields.Timestamp);
        return;
      case 'ApplicationEnd':
        this.app.endMs = this.time(fields.Timestamp);
        this.app.complete = true;
    }
  }

  finish(): EventLog {
    const stages = this.stages.finish();
    return {
      app: { ...this.app, startMs: this.app.startMs || (this.jobs[0]?.startMs ?? this.lastMs) },
      droppedEvents: this.missingEvents || this.stages.missingEvents,
      lastJobEndMs: this.lastJobEndMs,
      lastMs: this.lastMs,
      coresPerTask: this.coresPerTask,
      settings: this.settings,
      jobs: this.jobs,
      jobsById: new Map(this.jobs.map((job) => [job.id, job])),
      jobsByGroup: indexByGroup(this.jobs),
      stages,
      executions: this.executions.finish(),
      executors: [...this.executors.values()],
    };
  }

  private set(settings: Record<string, string | undefined> | undefined): void {
    for (const [key, value] of Object.entries(settings ?? {})) this.settings.set(key, String(value));
  }

  private time(value: number): number {
    this.lastMs = Math.max(this.lastMs, numeric(value));
    return value;
  }

  private startJob(fields: Events['JobStart']): void {
    const id = fields.Properties?.['spark.sql.execution.id'];
    const execution = id === undefined ? undefined : Number(id);
    const inherited = execution === undefined ? undefined : this.executions.groupOf(execution);
    const job: Job = {
      id: fields['Job ID'],
      failure: undefined,
      startMs: this.time(fields['Submission Time']),
      endMs: undefined,
      group: inherited ?? fields.Properties?.['spark.jobGroup.id'],
      execution,
      stages: [],
    };
    this.jobs.push(job);
    this.runningJobs.set(fields['Job ID'], { job, stageIds: fields['Stage IDs'].map(numeric) });
  }

  private endJob(fields: Events['JobEnd']): void {
    this.lastJobEndMs = this.time(fields['Completion Time']);
    const running = this.runningJobs.get(fields['Job ID']);
    if (running) running.job.endMs = this.lastJobEndMs;
    else this.missingEvents = true;
    const result = fields['Job Result'];
    if (running && result?.Result === 'JobFailed') {
      // The copy lets go of the whole trace, which a slice would keep alive.
      running.job.failure = Buffer.from(
        String(result.Exception?.Message).slice(0, FAILURE_LENGTH),
      ).toString();
    }
    this.runningJobs.delete(fields['Job ID']);
  }

  /** Like Spark's scheduler, gives a stage to the earliest running job that needs it. */
  private submitStage(info: StageInfo): void {
    const stage = this.stages.submit(info, this.lastMs);
    if (!stage) return;
    this.time(stage.startMs);
    for (const { job, stageIds } of this.runningJobs.values()) {
      if (!stageIds.includes(stage.id)) continue;
      job.stages.push(stage);
      return;
    }
    this.missingEvents = true;
  }

  private addExecutor(fields: Events['ExecutorAdded']): void {
    const cores = numeric(fields['Executor Info']['Total Cores']);
    this.executors.set(fields['Executor ID'], { cores, addedMs: this.time(fields.Timestamp), lost: false });
  }

  private removeExecutor(fields: Events['ExecutorRemoved']): void {
    const executor = this.executors.get(fields['Executor ID']);
    if (!executor || executor.removedMs !== undefined) return;
    executor.removedMs = this.time(fields.Timestamp);
    executor.lost = !this.app.complete && !RELEASED.test(fields['Removed Reason'] ?? '');
  }
}
