import { distinct, listSome } from '../base/lists.js';
import { amountOf, costOf, type Price } from './cost.js';
import { lostExecutors, peakExecutors } from './executors.js';
import { findingsOf } from './findings/all.js';
import { splitTime } from './intervals.js';
import { splitTaskTime, type TaskTimeSplit } from './metrics.js';
import { queriesOf, queryLabel, type LogQuery } from './queries.js';
import { scopeOf } from './scope.js';
import type { Cost, EventLog, Finding, Metrics, Stage, StageMetrics, TimeSplit } from './types.js';

/** Some figures are null where Spark did not record them. */
type Unknown<T, Key extends keyof T> = Omit<T, Key> & Record<Key, number | null>;

export interface QuerySummary extends Pick<
  LogQuery,
  'kind' | 'id' | 'name' | 'description' | 'status' | 'failure'
> {
  seconds: number;
}

/** What `bench eventlog` reports, and with --json prints as it is. */
export interface Analysis {
  app: EventLog['app'] & {
    /** `failed` if any query did, or else `incomplete` if the log has no end. */
    status: 'complete' | 'failed' | 'incomplete';
    failure?: string;
    seconds: number;
    executors: number;
    lostExecutors: number;
    droppedEvents: boolean;
    /** Why its figures may be wrong. */
    warnings: string[];
  };
  metrics: Unknown<Metrics & StageMetrics, 'cpuMs'>;
  split: TimeSplit;
  taskTime: Unknown<TaskTimeSplit, 'cpuMs' | 'otherMs'>;
  cost: Cost;
  queries: (QuerySummary & Pick<LogQuery, 'operators'> & { jobs: number[]; stages: number[] })[];
  stages: (Omit<Stage, 'metrics'> & { metrics: Unknown<StageMetrics, 'cpuMs'> })[];
  findings: Finding[];
}

export function summaryOf({ kind, id, name, description, status, failure, ms }: LogQuery): QuerySummary {
  return { kind, id, name, description, status, failure, seconds: ms / 1000 };
}

function warningsOf({ missingParts, droppedEvents, clockWentBack }: EventLog): string[] {
  const parts = `${missingParts.length > 1 ? 'parts' : 'part'} ${listSome(missingParts.map(String))}`;
  const missing =
    missingParts.length > 0
      ? `${parts} of this log ${missingParts.length > 1 ? 'are' : 'is'} missing, so its totals are too low. Copy the whole folder.`
      : 'events are missing from this log, so its totals are too low. Spark drops events when spark.scheduler.listenerbus.eventqueue.capacity is too small, and when it compacts a log.';
  const clock =
    "the driver's clock went back while it ran, so elapsed times are too low. Task times are right.";
  return [...(droppedEvents ? [missing] : []), ...(clockWentBack ? [clock] : [])];
}

function outcomeOf({ app }: EventLog, queries: LogQuery[]): Pick<Analysis['app'], 'status' | 'failure'> {
  const failed = queries.find(({ status }) => status === 'failed');
  if (failed) return { status: 'failed', failure: `${queryLabel(failed)} failed: ${failed.failure}` };
  if (app.exitCode) return { status: 'failed', failure: `it exited with code ${app.exitCode}` };
  const isWhole = app.complete && queries.every(({ status }) => status === 'complete');
  return { status: isWhole ? 'complete' : 'incomplete' };
}

export function analyse(log: EventLog, price?: Price, queries = queriesOf(log)): Analysis {
  const scope = scopeOf(log);
  const window = { startMs: log.app.startMs, endMs: Math.max(log.app.startMs, log.lastMs) };
  const totalMs = window.endMs - window.startMs;
  const cost = costOf(scope, window);
  const unknown = log.hasCpuTime ? undefined : { cpuMs: null };
  return {
    app: {
      ...log.app,
      ...outcomeOf(log, queries),
      seconds: totalMs / 1000,
      executors: peakExecutors(log.executors, window),
      lostExecutors: lostExecutors(log.executors, window),
      droppedEvents: log.droppedEvents,
      warnings: warningsOf(log),
    },
    metrics: { ...scope.metrics, ...unknown },
    split: splitTime(scope.busy, window.startMs, totalMs),
    taskTime: { ...splitTaskTime(scope.metrics), ...(unknown && { ...unknown, otherMs: null }) },
    cost: { ...cost, price: amountOf(cost, price) },
    queries: queries.map((query) => ({
      ...summaryOf(query),
      jobs: query.scope.jobs.map(({ id }) => id),
      stages: distinct(query.scope.stages.map(({ id }) => id)),
      operators: query.operators,
    })),
    stages: log.stages.map((stage) => ({ ...stage, metrics: { ...stage.metrics, ...unknown } })),
    findings: findingsOf(scope),
  };
}
