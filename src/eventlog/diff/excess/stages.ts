// Skew, spill, garbage collection, and too many or too few tasks.
import { sum } from '../../../base/lists.js';
import { formatBytes, formatCount, plural } from '../../../base/units.js';
import { worst } from '../../findings/worst.js';
import { formatMs, percent } from '../../wording.js';
import type { Profile, StageProfile } from '../profile.js';
import {
  excessMs,
  growth,
  inputGrowth,
  inStage,
  overStages,
  stagePairs,
  versus,
  type Excess,
} from './excess.js';

const LEAST_ROWS = 100;
const MORE_SHARE = 1.4;
const TIMES_MEAN = 1.5;
/** Times are noisy, so a straggler that read no more than the others must stand far out. */
const STRAGGLER = { ms: 5000, timesMedian: 10, timesBefore: 3 };
const SPILL = { bytes: 1e6, shareOfReads: 0.05, timesBefore: 2 };
const GC = { ms: 5000, share: 0.2, timesBefore: 3 };
const TASKS = { more: 50, timesBefore: 3, mostMs: 500 };

const largestShare = ({ largestRows, rows }: StageProfile): number => largestRows / Math.max(1, rows);
const tasksEach = ({ tasks, stages }: StageProfile): number => tasks / stages;

/** Its largest task has a larger share of the rows: because they are uneven, or because there are fewer tasks. */
function unevenRows(own: StageProfile, other: StageProfile, cores: number): Excess | undefined {
  const factor = largestShare(own) / largestShare(other);
  if (Math.min(own.rows, other.rows) < LEAST_ROWS || own.failedTasks > 0 || factor < MORE_SHARE)
    return undefined;
  // With its old share it would still have taken its part of the stage's task time.
  const ms = own.longestMs - Math.max(own.longestMs / factor, own.runMs / Math.max(1, cores));
  if (largestShare(own) * tasksEach(own) >= TIMES_MEAN) {
    const share = (stage: StageProfile): string => percent(stage.largestRows, stage.rows);
    const words = versus('gives one task', `${share(own)} of the rows`, share(other), inStage(own));
    const reverse = `gives one task at most ${share(other)} of the rows, not ${share(own)}${inStage(other)}`;
    return { kind: 'skew', ...words, reverse, ms };
  }
  if (tasksEach(own) >= cores || tasksEach(own) >= tasksEach(other)) return undefined;
  const [few, more] = [plural(own.tasks, 'task'), plural(other.tasks, 'task')];
  return { kind: 'tasks', ...versus('runs', few, more, inStage(own)), ms };
}

function straggler(own: StageProfile, other: StageProfile): Excess | undefined {
  const lead = ({ longestMs, medianMs }: StageProfile): number => longestMs / Math.max(1, medianMs);
  const standsOut = own.longestMs >= STRAGGLER.ms && lead(own) >= STRAGGLER.timesMedian;
  const isNew = Math.min(lead(own) / lead(other), own.longestMs / other.longestMs) >= STRAGGLER.timesBefore;
  if (!standsOut || !isNew) return undefined;
  const times = (stage: StageProfile): string =>
    `${formatMs(stage.longestMs)} beside a median of ${formatMs(stage.medianMs)}`;
  return {
    kind: 'skew',
    ...versus('has a longest task of', times(own), times(other), inStage(own)),
    ms: own.longestMs - other.longestMs,
  };
}

export function skewExcess(one: Profile, other: Profile): Excess[] {
  return stagePairs(one, other).flatMap(
    ([own, before]) => (before && (unevenRows(own, before, one.cores) ?? straggler(own, before))) ?? [],
  );
}

export function spillExcess(one: Profile, other: Profile): Excess[] {
  const [own, before] = [overStages(one, 'spillBytes'), overStages(other, 'spillBytes')];
  const spilling = stagePairs(one, other).filter(
    ([stage]) => stage.spillBytes >= SPILL.shareOfReads * stage.bytes && stage.spillBytes > 0,
  );
  const [most] = worst(spilling, ([stage]) => stage.spillBytes) ?? [];
  if (!most || own < Math.max(SPILL.bytes, SPILL.timesBefore * before * inputGrowth(one, other))) return [];
  // Spark does not time a spill, so this is the time that more rows do not account for.
  const lost = spilling.map(([stage, partner]) =>
    partner
      ? Math.max(0, stage.ms - partner.ms * Math.max(1, growth(stage.rows, partner.rows)))
      : stage.ms / 2,
  );
  const words = versus('spills', formatBytes(own), formatBytes(before));
  return [{ kind: 'spill', ...words, message: words.message + inStage(most), ms: sum(lost), notable: true }];
}

export function gcExcess(one: Profile, other: Profile): Excess[] {
  const share = (side: Profile): number => overStages(side, 'gcMs') / Math.max(1, overStages(side, 'runMs'));
  const [own, before] = [share(one), share(other)];
  if (overStages(one, 'gcMs') < GC.ms || own < Math.max(GC.share, GC.timesBefore * before)) return [];
  const text = (side: Profile): string => percent(overStages(side, 'gcMs'), overStages(side, 'runMs'));
  const words = versus('collects garbage for', `${text(one)} of task time`, text(other));
  return [{ kind: 'gc', ...words, ms: one.jobMs * (own - before) }];
}

export function taskExcess(one: Profile, other: Profile): Excess[] {
  const [own, before] = [overStages(one, 'tasks'), overStages(other, 'tasks')];
  const factor = growth(own, before) / inputGrowth(one, other);
  if (factor < TASKS.timesBefore || own - before < TASKS.more) return [];
  const tiny = one.stages.filter(
    (stage) => tasksEach(stage) >= TASKS.more && stage.medianMs / stage.stages < TASKS.mostMs,
  );
  const most = worst(tiny, ({ tasks }) => tasks);
  if (!most) return [];
  const words = versus('runs', plural(own, 'task'), formatCount(before));
  const message = `${words.message}, most of them in the stage "${most.description}"`;
  return [{ kind: 'tasks', ...words, message, ms: excessMs(sum(tiny.map(({ ms }) => ms)), factor) }];
}
