import { numeric, type StageInfo, type TaskEnd } from './events.js';
import { Histogram } from './histogram.js';
import { addTaskMetrics, emptyMetrics, sumMetrics } from './metrics.js';
import type { Stage } from './types.js';

const PYTHON =
  /PythonRDD|EvalPython|InPandas|InArrow|InPySpark|Python(UDTF|Aggregat)|(Window|Aggregate)Python/;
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
  // The copy lets go of the whole trace, which a slice would keep alive.
  return Buffer.from(text.slice(0, REASON_LENGTH)).toString();
}

/** Sums tasks into their stage attempts, keeping nothing for each task. */
export class StageTracker {
  /** Some event that these imply is absent. */
  missingEvents = false;
  private readonly stages = new Map<string, Stage>();
  private readonly runTimes = new Map<Stage, Histogram>();

  /** undefined for a stage with nothing to compute, which Spark calls skipped. */
  submit(info: StageInfo, nowMs: number): Stage | undefined {
    if (info['Number of Tasks'] === 0) return undefined;
    const labels = (info['RDD Info'] ?? []).flatMap((rdd) => [rdd.Name, rdd.Scope ?? '']);
    const stage: Stage = {
      id: info['Stage ID'],
      attempt: info['Stage Attempt ID'],
      name: String(info['Stage Name']),
      status: 'running',
      startMs: numeric(info['Submission Time'] ?? nowMs),
      endMs: undefined,
      metrics: emptyMetrics(),
      medianRunMs: 0,
      longestRunMs: 0,
      largestShuffleReadBytes: 0,
      runsPython: labels.some((label) => PYTHON.test(label)),
      scansText: labels.some((label) => TEXT_SCAN.test(label)),
    };
    this.stages.set(keyOf(stage.id, stage.attempt), stage);
    this.runTimes.set(stage, new Histogram());
    return stage;
  }

  endTask(event: TaskEnd): void {
    const stage = this.stages.get(keyOf(event['Stage ID'], event['Stage Attempt ID']));
    if (!stage) {
      this.missingEvents = true;
      return;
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
    if (reason.Reason === 'Resubmitted') return;

    if (info.Speculative) metrics.speculativeTasks++;
    metrics.taskMs += Math.max(0, numeric(info['Finish Time']) - numeric(info['Launch Time']));
    const { runMs, shuffleReadBytes } = metrics;
    if (task) addTaskMetrics(metrics, task);
    if (reason.Reason !== 'Success') return;
    this.runTimes.get(stage)?.add(metrics.runMs - runMs);
    stage.longestRunMs = Math.max(stage.longestRunMs, metrics.runMs - runMs);
    stage.largestShuffleReadBytes = Math.max(
      stage.largestShuffleReadBytes,
      metrics.shuffleReadBytes - shuffleReadBytes,
    );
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
    this.settle(stage);
    // A retry can be finished by late tasks of the attempt before it, so only a first attempt must add up.
    const { tasks, failedTasks, killedTasks } = stage.metrics;
    const succeeded = tasks - failedTasks - killedTasks;
    if (stage.status === 'complete' && stage.attempt === 0 && succeeded < info['Number of Tasks']) {
      this.missingEvents = true;
    }
  }

  finish(): Stage[] {
    for (const stage of this.runTimes.keys()) this.settle(stage);
    const stages = [...this.stages.values()];
    for (const stage of stages) stage.metrics.cpuMs = sumMetrics([stage]).cpuMs;
    return stages.sort((a, b) => a.id - b.id || a.attempt - b.attempt);
  }

  private settle(stage: Stage): void {
    stage.medianRunMs = this.runTimes.get(stage)?.median() ?? stage.medianRunMs;
    this.runTimes.delete(stage);
  }
}
