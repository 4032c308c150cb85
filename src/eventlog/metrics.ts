import { numeric, type TaskMetrics } from './replay/events.js';
import type { Stage, StageMetrics } from './types.js';

export function emptyMetrics(): StageMetrics {
  return {
    tasks: 0,
    failedTasks: 0,
    killedTasks: 0,
    speculativeTasks: 0,
    taskMs: 0,
    runMs: 0,
    cpuMs: 0,
    gcMs: 0,
    shuffleWaitMs: 0,
    inputBytes: 0,
    inputRecords: 0,
    outputBytes: 0,
    outputRecords: 0,
    shuffleReadBytes: 0,
    shuffleReadRecords: 0,
    shuffleWriteBytes: 0,
    shuffleWriteRecords: 0,
    memorySpillBytes: 0,
    diskSpillBytes: 0,
  };
}

const KEYS = Object.keys(emptyMetrics()) as (keyof StageMetrics)[];
const NS_PER_MS = 1e6;

const counter = (value: number | undefined): number => numeric(value ?? 0);

export function addTaskMetrics(sum: StageMetrics, task: TaskMetrics): void {
  const read = task['Shuffle Read Metrics'];
  const written = task['Shuffle Write Metrics'];
  sum.runMs += counter(task['Executor Run Time']);
  sum.cpuMs += counter(task['Executor CPU Time']) / NS_PER_MS;
  sum.gcMs += counter(task['JVM GC Time']);
  sum.shuffleWaitMs += counter(read?.['Fetch Wait Time']);
  sum.inputBytes += counter(task['Input Metrics']?.['Bytes Read']);
  sum.inputRecords += counter(task['Input Metrics']?.['Records Read']);
  sum.outputBytes += counter(task['Output Metrics']?.['Bytes Written']);
  sum.outputRecords += counter(task['Output Metrics']?.['Records Written']);
  sum.shuffleReadBytes += counter(read?.['Remote Bytes Read']) + counter(read?.['Local Bytes Read']);
  sum.shuffleReadRecords += counter(read?.['Total Records Read']);
  sum.shuffleWriteBytes += counter(written?.['Shuffle Bytes Written']);
  sum.shuffleWriteRecords += counter(written?.['Shuffle Records Written']);
  sum.memorySpillBytes += counter(task['Memory Bytes Spilled']);
  sum.diskSpillBytes += counter(task['Disk Bytes Spilled']);
}

export function sumMetrics(stages: readonly Stage[]): StageMetrics {
  const sum = emptyMetrics();
  for (const { metrics } of stages) for (const key of KEYS) sum[key] += metrics[key];
  // Spark counts whole nanoseconds: further digits come from adding floats.
  sum.cpuMs = Math.round(sum.cpuMs * NS_PER_MS) / NS_PER_MS;
  return sum;
}

export const succeededTasks = ({ metrics }: Stage): number =>
  metrics.tasks - metrics.failedTasks - metrics.killedTasks;

/** Where task time went. The parts add up to `runMs`. */
export interface TaskTimeSplit {
  cpuMs: number;
  gcMs: number;
  shuffleWaitMs: number;
  /** Python workers, I/O, and waiting for a core. */
  otherMs: number;
}

/** The clocks overlap a little, so each part is limited to what the earlier ones left. */
export function splitTaskTime(
  metrics: Pick<StageMetrics, 'runMs' | 'cpuMs' | 'gcMs' | 'shuffleWaitMs'>,
): TaskTimeSplit {
  const cpuMs = Math.min(metrics.cpuMs, metrics.runMs);
  const gcMs = Math.min(metrics.gcMs, metrics.runMs - cpuMs);
  const shuffleWaitMs = Math.min(metrics.shuffleWaitMs, metrics.runMs - cpuMs - gcMs);
  return { cpuMs, gcMs, shuffleWaitMs, otherMs: metrics.runMs - cpuMs - gcMs - shuffleWaitMs };
}
