// Fewer executors, and failed tasks.
import { sum } from '../../../base/lists.js';
import { formatCount, plural } from '../../../base/units.js';
import type { Profile } from '../profile.js';
import { excessMs, overStages, versus, type Excess } from './excess.js';

const FEWER_CORES = 1.2;
/** Executors start at uneven times, so a lower mean alone must cost this much. */
const LEAST_LATE_MS = 10_000;

export function executorExcess(one: Profile, other: Profile): Excess[] {
  // A stage gains from more cores only as far as it has tasks for them.
  const lostMs = (own: number, before: number): number =>
    sum(one.stages.map(({ ms, tasks, stages }) => excessMs(ms, Math.min(before, tasks / stages) / own)));
  if (one.cores === 0 || other.cores === 0) return [];
  if (other.cores >= FEWER_CORES * one.cores) {
    const has = ({ executors, cores }: Profile): string =>
      one.executors === other.executors
        ? plural(cores, 'core')
        : `${plural(executors, 'executor')} with ${plural(cores, 'core')}`;
    // A stage is often split by the number of cores, and would have had more tasks with more.
    const couldUse = other.stages.some(({ tasks, stages }) => tasks / stages > one.cores);
    const ms = Math.max(
      lostMs(one.cores, other.cores),
      couldUse ? excessMs(one.jobMs, other.cores / one.cores) / 2 : 0,
    );
    return [{ kind: 'executors', ...versus('has', has(one), has(other)), ms, notable: true }];
  }
  const ms = excessMs(one.jobMs, other.meanCores / Math.max(0.1, one.meanCores));
  if (ms < LEAST_LATE_MS || other.meanCores < FEWER_CORES * one.meanCores) return [];
  const words = versus('has', `${one.meanCores} cores on average`, String(other.meanCores));
  return [{ kind: 'executors', ...words, ms }];
}

export function failureExcess(one: Profile, other: Profile): Excess[] {
  const [own, before] = [overStages(one, 'failedTasks'), overStages(other, 'failedTasks')];
  if (own <= before) return [];
  const why = one.stages.find(({ failure }) => failure)?.failure;
  return [
    {
      kind: 'failed-tasks',
      message: `has ${plural(own, 'failed task')}, not ${formatCount(before)}${why ? `: ${why}` : ''}`,
      reverse: `has ${plural(before, 'failed task')}, not ${formatCount(own)}`,
      ms: Math.max(0, overStages(one, 'wastedMs') - overStages(other, 'wastedMs')),
      notable: true,
    },
  ];
}
