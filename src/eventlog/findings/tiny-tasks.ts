import { formatBytes, plural } from '../../base/units.js';
import { sumMetrics } from '../metrics.js';
import type { Scope } from '../scope.js';
import type { Finding, Stage } from '../types.js';
import { formatMs, stageNumber } from '../wording.js';
import { worst } from './worst.js';

const LEAST_TASKS = 200;
const TINY_MS = 200;
const TINY_BYTES = 1e6;
const LEAST_SHARE = 0.05;

function bytesPerTask({ metrics }: Stage): number {
  const { inputBytes, shuffleReadBytes, shuffleWriteBytes, outputBytes, tasks } = metrics;
  return (inputBytes + shuffleReadBytes + shuffleWriteBytes + outputBytes) / tasks;
}

export function tinyTasks({ stages, metrics }: Scope): Finding | undefined {
  const tiny = stages.filter(
    (one) => one.metrics.tasks >= LEAST_TASKS && one.medianRunMs < TINY_MS && bytesPerTask(one) < TINY_BYTES,
  );
  const stage = worst(tiny, (one) => one.metrics.tasks);
  if (!stage || sumMetrics(tiny).taskMs < LEAST_SHARE * metrics.taskMs) return undefined;
  return {
    kind: 'tiny-tasks',
    message: `Stage ${stageNumber(stage)} ran ${plural(stage.metrics.tasks, 'task')} with a median of ${formatMs(stage.medianRunMs)}, moving ${formatBytes(bytesPerTask(stage))} each.`,
    remedy:
      'Use fewer partitions: lower spark.sql.shuffle.partitions, turn on adaptive execution, or coalesce.',
  };
}
