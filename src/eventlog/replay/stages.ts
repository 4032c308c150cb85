import { addTaskMetrics, emptyMetrics, succeededTasks, sumMetrics } from '../metrics.js';
import { runsPython } from '../plan/names.js';
import { describeWithoutPlan } from '../plan/stages.js';
import type { Stage } from '../types.js';
import { numeric, type Events, type StageInfo, type TaskEnd } from './events.js';
import { Histogram } from './histogram.js';
import { excerpt } from './excerpt.js';

const TEXT_SCAN = /"Scan text|^(CSV|Json|XML)File/i;
const KILLED = new Set(['TaskKilled', 'TaskCommitDenied']);
const PLAIN_REASONS: Record<string, string> = {
  Resubmitted: 'its output was lost with its executor',
  ExecutorLostFailure: 'its executor was lost',
  FetchFailed: 'it could not fetch shuffle data',
};
const REASON_LENGTH = 160;

const keyOf = (id: number, attempt: number): string => `${numeric(id)}.${numeric(attempt)}`;

/** For a Python error the last line names the cause, and for a JVM error the first. */
function describeFailure(reason: TaskEnd['Task End Reason']): string {
  const type = reason['Class Name']?.split('.').at(-1);
  if (!type) return PLAIN_REASONS[reason.Reason] ?? reason.Reason;
  const lines = (reason.Description ?? '').trim().split('\n');
  const text = type === 'PythonException' ? (lines.at(-1) ?? '') : `${type}: ${lines[0] ?? ''}`;
  return excerpt(text, REASON_LENGTH);
}

type Peak = 'peakTaskBytes' | 'peakHeapBytes' | 'longestRunMs' | 'largestShuffleReadBytes' | 'largestRecords';

function notePeak(stage: Stage, key: Peak, value: number | undefined): void {
  if (value !== undefined) stage[key] = Math.max(stage[key] ?? 0, numeric(value));
}

/** Sums tasks into their stage attempts, keeping nothing for each task. */
export class StageTracker {
  /** Some event that these imply is absent. */
  missingEvents = false;
  clockWentBack = false;
  /** Whether tasks recorded their CPU time, which old versions of Spark did not. Undefined until one has metrics. */
  hasCpuTime?: boolean;
  private readonly stages = new Map<string, Stage>();
  /** Of the stages that are running. */
  private readonly spreads = new Map<Stage, { ms: Histogram; bytes: Histogram }>();

  /** undefined for a stage with nothing to compute, which Spark calls skipped. */
  submit(info: StageInfo, nowMs: number, coresPerTask: number): Stage | undefined {
    if (info['Number of Tasks'] === 0) return undefined;
    const labels = (info['RDD Info'] ?? []).flatMap((rdd) => [rdd.Name, rdd.Scope ?? '']);
    const stage: Stage = {
      id: info['Stage ID'],
      attempt: info['Stage Attempt ID'],
      name: String(info['Stage Name']),
      description: describeWithoutPlan(info),
      status: 'running',
      startMs: numeric(info['Submission Time'] ?? nowMs),
      endMs: undefined,
      metrics: emptyMetrics(),
      medianRunMs: 0,
      longestRunMs: 0,
      largestShuffleReadBytes: 0,
      largestRecords: 0,
      skew: {},
      failedMs: 0,
      coresPerTask,
      runsPython: labels.some(runsPython),
      scansText: labels.some((label) => TEXT_SCAN.test(label)),
    };
    this.stages.set(keyOf(stage.id, stage.attempt), stage);
    this.spreads.set(stage, { ms: new Histogram(), bytes: new Histogram() });
    return stage;
  }

  /** The task's stage, if the task succeeded. */
  endTask(event: TaskEnd): Stage | undefined {
    const stage = this.stages.get(keyOf(event['Stage ID'], event['Stage Attempt ID']));
    if (!stage) {
      this.missingEvents = true;
      return undefined;
    }
    const { metrics } = stage;
    const { 'Task End Reason': reason, 'Task Info': info, 'Task Metrics': task } = event;
    metrics.tasks++;
    if (KILLED.has(reason.Reason)) metrics.killedTasks++;
    else if (reason.Reason !== 'Success') {
      metrics.failedTasks++;
      stage.failure ??= describeFailure(reason);
    }
    // A task that had succeeded ends again when its executor is lost. Its work is already counted.
    if (reason.Reason === 'Resubmitted') return undefined;

    if (info.Speculative) metrics.speculativeTasks++;
    const before = { ...metrics };
    if (task) addTaskMetrics(metrics, task);
    const added = (key: keyof typeof metrics): number => metrics[key] - before[key];
    const heldMs = numeric(info['Finish Time']) - numeric(info['Launch Time']);
    this.clockWentBack ||= heldMs < 0;
    metrics.taskMs += heldMs < 0 ? added('runMs') : heldMs;
    if (task) this.hasCpuTime ||= task['Executor CPU Time'] !== undefined;
    notePeak(stage, 'peakTaskBytes', task?.['Peak Execution Memory']);
    // Spark writes 0 for a task during which it took no reading.
    notePeak(stage, 'peakHeapBytes', event['Task Executor Metrics']?.JVMHeapMemory || undefined);
    if (reason.Reason !== 'Success') {
      if (!KILLED.has(reason.Reason)) stage.failedMs += added('taskMs');
      return undefined;
    }
    const spread = this.spreads.get(stage);
    spread?.ms.add(added('runMs'));
    spread?.bytes.add(added('inputBytes') + added('shuffleReadBytes'));
    notePeak(stage, 'longestRunMs', added('runMs'));
    notePeak(stage, 'largestShuffleReadBytes', added('shuffleReadBytes'));
    notePeak(stage, 'largestRecords', added('inputRecords') + added('shuffleReadRecords'));
    return stage;
  }

  noteHeap(event: Events['StageExecutorMetrics']): void {
    const stage = this.stages.get(keyOf(event['Stage ID'], event['Stage Attempt ID']));
    if (stage) notePeak(stage, 'peakHeapBytes', event['Executor Metrics']?.JVMHeapMemory || undefined);
  }

  complete(info: StageInfo): void {
    const stage = this.stages.get(keyOf(info['Stage ID'], info['Stage Attempt ID']));
    if (!stage) {
      this.missingEvents ||= info['Number of Tasks'] > 0;
      return;
    }
    stage.status = info['Failure Reason'] === undefined ? 'complete' : 'failed';
    stage.startMs = numeric(info['Submission Time'] ?? stage.startMs);
    stage.endMs = numeric(info['Completion Time'] ?? stage.startMs);
    if (stage.endMs < stage.startMs) {
      // A task's own time is from a clock that cannot be set.
      stage.endMs = stage.startMs + stage.longestRunMs;
      this.clockWentBack = true;
    }
    this.settle(stage);
    // A retry can be finished by late tasks of the attempt before it, so only a first attempt must add up.
    if (
      stage.status === 'complete' &&
      stage.attempt === 0 &&
      succeededTasks(stage) < info['Number of Tasks']
    ) {
      this.missingEvents = stage.lacksTasks = true;
    }
  }

  finish(): Stage[] {
    for (const stage of this.spreads.keys()) this.settle(stage);
    const stages = [...this.stages.values()];
    for (const stage of stages) stage.metrics.cpuMs = sumMetrics([stage]).cpuMs;
    return stages.sort((a, b) => a.id - b.id || a.attempt - b.attempt);
  }

  private settle(stage: Stage): void {
    const spread = this.spreads.get(stage);
    if (!spread) return;
    stage.medianRunMs = spread.ms.middles()[1];
    stage.skew = { time: spread.ms.skew(), bytes: spread.bytes.skew() };
    this.spreads.delete(stage);
  }
}
