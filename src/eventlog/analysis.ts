import { lostExecutors, peakExecutors } from './executors.js';
import { findingsOf } from './findings/all.js';
import { splitTime } from './intervals.js';
import { splitTaskTime, type TaskTimeSplit } from './metrics.js';
import { scopeOf } from './scope.js';
import type { EventLog, Finding, Metrics, Stage, StageMetrics, TimeSplit } from './types.js';

/** What `bench eventlog` reports, and with --json prints as it is. */
export interface Analysis {
  app: EventLog['app'] & {
    seconds: number;
    executors: number;
    lostExecutors: number;
    droppedEvents: boolean;
  };
  metrics: Metrics & StageMetrics;
  split: TimeSplit;
  taskTime: TaskTimeSplit;
  stages: Stage[];
  findings: Finding[];
}

export function analyse(log: EventLog): Analysis {
  const scope = scopeOf(log);
  const window = { startMs: log.app.startMs, endMs: log.lastMs };
  const totalMs = window.endMs - window.startMs;
  return {
    app: {
      ...log.app,
      seconds: totalMs / 1000,
      executors: peakExecutors(log.executors, window),
      lostExecutors: lostExecutors(log.executors, window),
      droppedEvents: log.droppedEvents,
    },
    metrics: scope.metrics,
    split: splitTime(scope.busy, window.startMs, totalMs),
    taskTime: splitTaskTime(scope.metrics),
    stages: log.stages,
    findings: findingsOf(scope),
  };
}
