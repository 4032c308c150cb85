import { upTo } from '../../base/lists.js';
import { RefusedError } from '../files/unreadable.js';
import { preparesRead, PREPARES } from '../plan/stages.js';
import type { EventLog } from '../types.js';
import { numeric, type Events, type Properties, type SparkEvent, type StageInfo } from './events.js';
import { ExecutionTracker, type PlanOptions } from './executions.js';
import { indexByGroup, JobTracker } from './jobs.js';
import { ResourceTracker } from './resources.js';
import { StageTracker } from './stages.js';

/** Their jobs have no times. */
const TOO_OLD = /^(0\.|1\.[012]\.)/;
const MOST_PARTS = 100_000;

function assign(settings: Map<string, string>, values: Properties | undefined): void {
  for (const [key, value] of Object.entries(values ?? {})) settings.set(key, String(value));
}

/** Builds an EventLog from events, in the order that Spark wrote them. */
export class Replay {
  /** How many events it has taken. */
  events = 0;
  private readonly app: EventLog['app'] = { id: '', name: '', spark: '', complete: false, startMs: 0 };
  private readonly stages = new StageTracker();
  private readonly jobs = new JobTracker();
  private readonly resources = new ResourceTracker();
  private readonly executions: ExecutionTracker;
  private readonly settings = new Map<string, string>();
  private readonly startSettings = new Map<string, string>();
  private readonly parts = new Set<number>();
  private lastMs = 0;

  constructor(options: PlanOptions) {
    this.executions = new ExecutionTracker(options);
  }

  apply({ kind, fields }: SparkEvent): void {
    this.events++;
    switch (kind) {
      case 'TaskEnd':
        return this.endTask(fields);
      case 'StageSubmitted':
        return this.submitStage(fields['Stage Info']);
      case 'StageCompleted':
        return this.stages.complete(fields['Stage Info']);
      case 'StageExecutorMetrics':
        // On a cluster the driver reports too, and its heap is not an executor's.
        if (this.resources.executors.has(fields['Executor ID'])) this.stages.noteHeap(fields);
        return;
      case 'JobStart':
        this.time(fields['Submission Time']);
        return this.jobs.start(fields, (id) => this.executions.groupOf(id));
      case 'JobEnd':
        this.time(fields['Completion Time']);
        return this.jobs.end(fields);
      case 'SQLExecutionStart':
        assign(this.settings, fields.modifiedConfigs);
        this.time(fields.time ?? 0);
        return this.executions.start(fields);
      case 'SQLAdaptiveExecutionUpdate':
        return this.executions.replan(fields.executionId, fields.sparkPlanInfo);
      case 'DriverAccumUpdates':
        return this.executions.measureDriver(fields.executionId, fields.accumUpdates);
      case 'SQLExecutionEnd':
        this.time(fields.time ?? 0);
        return this.executions.end(fields);
      case 'ResourceProfileAdded':
        return this.resources.addProfile(fields);
      case 'ExecutorAdded':
        this.time(fields.Timestamp);
        return this.resources.add(fields);
      case 'ExecutorRemoved':
        this.time(fields.Timestamp);
        return this.resources.remove(fields, this.app.complete);
      case 'LogStart':
        return this.setVersion(String(fields['Spark Version']));
      case 'DBCEventLoggingListenerMetadata':
        this.parts.add(Math.min(numeric(fields['Rollover Number'] ?? 0), MOST_PARTS));
        return this.setVersion(this.app.spark || String(fields['Spark Version'] ?? ''));
      case 'EnvironmentUpdate':
        return this.setEnvironment(fields);
      case 'ApplicationStart':
        if (this.app.complete)
          throw new RefusedError(
            'this file holds more than one application',
            'Give each log by itself, as Spark wrote it.',
          );
        this.app.id = String(fields['App ID'] ?? '');
        this.app.name = String(fields['App Name'] ?? '');
        this.app.startMs = this.time(fields.Timestamp);
        return;
      case 'ApplicationEnd':
        this.app.endMs = this.time(fields.Timestamp);
        this.app.exitCode = fields.ExitCode;
        this.app.complete = true;
    }
  }

  /** Whether a job has started, and nothing is running. */
  isIdleAfter(job: number): boolean {
    const last = this.jobs.jobs.at(-1);
    return (last?.id ?? -1) >= job && this.jobs.isIdle && this.executions.isIdle;
  }

  /** While nothing is running, more events may follow. */
  finish(): EventLog {
    const stages = this.stages.finish();
    this.jobs.finish(this.lastMs, this.app.complete);
    const { jobs } = this.jobs;
    for (const job of jobs)
      if (job.execution === undefined)
        for (const stage of job.stages.filter(preparesRead)) stage.description = PREPARES;
    const numbers = upTo(Math.max(0, ...this.parts)).map((count) => count - 1);
    const missingParts = numbers.filter((part) => !this.parts.has(part));
    return {
      app: { ...this.app, startMs: this.app.startMs || (jobs[0]?.startMs ?? this.lastMs) },
      droppedEvents: this.jobs.missingEvents || this.stages.missingEvents || missingParts.length > 0,
      missingParts,
      clockWentBack: this.jobs.clockWentBack || this.stages.clockWentBack,
      hasCpuTime: this.stages.hasCpuTime ?? true,
      lastMs: jobs.reduce((latest, { endMs = 0 }) => Math.max(latest, endMs), this.lastMs),
      startSettings: this.startSettings,
      settings: this.settings,
      jobs,
      jobsById: new Map(jobs.map((job) => [job.id, job])),
      jobsByGroup: indexByGroup(jobs),
      stages,
      executions: this.executions.finish(),
      executors: [...this.resources.executors.values()],
    };
  }

  private time(value: number): number {
    this.lastMs = Math.max(this.lastMs, numeric(value));
    return value;
  }

  private setVersion(version: string): void {
    if (TOO_OLD.test(version))
      throw new RefusedError(
        `this log is from Spark ${version}, which is too old: it does not record when jobs ran`,
        'bench reads the logs of Spark 1.3 and later.',
      );
    this.app.spark = version;
  }

  private setEnvironment(fields: Events['EnvironmentUpdate']): void {
    const settings = fields['Spark Properties'];
    assign(this.settings, settings);
    assign(this.startSettings, settings);
    this.resources.usualCoresPerTask = Number(settings?.['spark.task.cpus']) || 1;
    this.app.java = fields['JVM Information']?.['Java Version']?.split(' ')[0];
  }

  private submitStage(info: StageInfo): void {
    const coresPerTask = this.resources.coresPerTask(info['Resource Profile Id']);
    const stage = this.stages.submit(info, this.lastMs, coresPerTask);
    if (!stage) return;
    this.time(stage.startMs);
    const execution = this.jobs.addStage(stage)?.execution;
    if (execution !== undefined) this.executions.addStage(execution, stage);
  }

  private endTask(fields: Events['TaskEnd']): void {
    this.time(fields['Task Info']['Finish Time']);
    const stage = this.stages.endTask(fields);
    if (stage) this.executions.measureTask(stage, fields['Task Info'].Accumulables);
  }
}
