import { formatBytes } from '../../base/units.js';
import { succeededTasks } from '../metrics.js';
import type { Scope } from '../scope.js';
import type { Finding, Stage } from '../types.js';
import { formatMs, stageNumber } from '../wording.js';
import { worst } from './worst.js';

const TIMES_MEDIAN = 10;
const LEAST_MS = 5000;
const TIMES_MEAN = 3;
const LEAST_BYTES = 100e6;

function evidence(stage: Stage): string | undefined {
  const { longestRunMs, medianRunMs, largestShuffleReadBytes, metrics } = stage;
  if (longestRunMs > LEAST_MS && longestRunMs > TIMES_MEDIAN * medianRunMs) {
    return `ran for ${formatMs(longestRunMs)}, and the median task for ${formatMs(medianRunMs)}`;
  }
  const mean = metrics.shuffleReadBytes / succeededTasks(stage);
  if (largestShuffleReadBytes > LEAST_BYTES && largestShuffleReadBytes > TIMES_MEAN * mean) {
    return `read ${formatBytes(largestShuffleReadBytes)} of shuffle data, and the mean task ${formatBytes(mean)}`;
  }
  return undefined;
}

export function skew({ stages }: Scope): Finding | undefined {
  const stage = worst(stages.filter(evidence), ({ longestRunMs }) => longestRunMs);
  if (!stage) return undefined;
  return {
    kind: 'skew',
    message: `One task of stage ${stageNumber(stage)} ${evidence(stage)}.`,
    remedy:
      'Look for one very common key or one large file. Salt the key, broadcast the other side of the join, or turn on spark.sql.adaptive.skewJoin.enabled.',
  };
}
