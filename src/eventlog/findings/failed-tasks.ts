import { formatCount, plural } from '../../base/units.js';
import type { Scope } from '../scope.js';
import type { Finding } from '../types.js';
import { stageNumber } from '../wording.js';

/** One is enough: a failure that a retry hid still cost time. */
export function failedTasks({ stages, metrics }: Scope): Finding | undefined {
  const stage = stages.find(({ failure }) => failure !== undefined);
  if (!stage) return undefined;
  return {
    kind: 'failed-tasks',
    message: `${formatCount(metrics.failedTasks)} of ${plural(metrics.tasks, 'task')} failed, first in stage ${stageNumber(stage)}: ${stage.failure}`,
    remedy: "Find the cause in the executors' logs. The times include the failed work and its retries.",
  };
}
