import { formatBytes } from '../../base/units.js';
import type { Scope } from '../scope.js';
import type { Finding } from '../types.js';
import { stageNumber } from '../wording.js';
import { worst } from './worst.js';

const LEAST_BYTES = 5e6;
const LEAST_SHARE_OF_READS = 0.01;

export function spill({ stages, metrics }: Scope): Finding | undefined {
  const { diskSpillBytes, memorySpillBytes, inputBytes, shuffleReadBytes } = metrics;
  const least = Math.max(LEAST_BYTES, LEAST_SHARE_OF_READS * (inputBytes + shuffleReadBytes));
  const stage = worst(stages, (one) => one.metrics.diskSpillBytes);
  if (!stage || diskSpillBytes < least) return undefined;
  return {
    kind: 'spill',
    message: `Tasks spilled ${formatBytes(diskSpillBytes)} to disk (${formatBytes(memorySpillBytes)} in memory), most of all in stage ${stageNumber(stage)}.`,
    remedy: 'Use more partitions (spark.sql.shuffle.partitions), or give executors more memory.',
  };
}
