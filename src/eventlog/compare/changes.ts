// How one query, or one cell, differs from another, and which difference is the likeliest cause of its time.
import { executorGaps, failureGaps } from './causes/cluster.js';
import type { CauseKind, Gap, Topic } from './causes/gap.js';
import { cacheGaps, joinGaps, shuffleGaps, udfGaps } from './causes/plans.js';
import { scanGaps, writeGaps } from './causes/scans.js';
import { gcGaps, skewGaps, spillGaps, taskGaps } from './causes/stages.js';
import type { Profile } from './profile.js';

export interface Change {
  kind: CauseKind;
  topic?: Topic;
  /** Completes a sentence that starts with the new side's name. */
  message: string;
  /** The time that it could account for, roughly. Negative if it saves time, and 0 if the time went the other way. */
  ms: number;
  /** It changed too, and nothing measured ties it to the time. */
  unproven?: true;
  /** How many other queries changed in the same way. `ms` is then that of them all. */
  otherQueries?: number;
}

/** Each finds what is against its first profile. Where two could account for as much, the earlier is named first. */
const CHECKS = [
  failureGaps,
  cacheGaps,
  scanGaps,
  joinGaps,
  udfGaps,
  shuffleGaps,
  executorGaps,
  skewGaps,
  writeGaps,
  taskGaps,
  spillGaps,
  gcGaps,
];

/** Of a gap between two figures. An operator that only one side has is none. */
const TOPICS: Partial<Record<CauseKind, Topic>> = {
  input: 'reads',
  files: 'reads',
  pruning: 'reads',
  shuffle: 'shuffles',
  spill: 'spills',
  tasks: 'tasks',
  join: 'joins',
  executors: 'executors',
};

/** What counts that are too low cannot make up. */
const SURE_CHECKS = [failureGaps, udfGaps, executorGaps, spillGaps];

/** Most of the other causes can bring these with them, so they must account for more to come first. */
const SYMPTOMS: CauseKind[] = ['spill', 'gc', 'tasks'];
const SYMPTOM_WEIGHT = 0.5;

/** A change that could not account for this share of the time in jobs does not matter. */
const LEAST_SHARE = 0.1;

export function weightOf({ kind, ms }: Pick<Change, 'kind' | 'ms'>): number {
  return Math.abs(ms) * (SYMPTOMS.includes(kind) ? SYMPTOM_WEIGHT : 1);
}

function gapsOf(one: Profile, other: Profile): Gap[] {
  // Beside counts that are too low, any count would look like growth.
  const checks = other.partial ? [executorGaps] : one.partial ? SURE_CHECKS : CHECKS;
  const gaps = checks
    .flatMap((check) => check(one, other))
    .filter(({ notable, ms }) => notable || (ms > 0 && ms >= LEAST_SHARE * one.jobMs));
  // The operators that a cache had spared are not new.
  return gaps.some(({ kind }) => kind === 'cache') ? gaps.filter(({ isNew }) => !isNew) : gaps;
}

/**
 * The likeliest cause comes first. `extraMs` is how much longer `next` took, which a caller with many samples knows
 * better than two profiles do.
 */
export function changesBetween(base: Profile, next: Profile, extraMs = next.ms - base.ms): Change[] {
  const side = (gaps: Gap[], sign: 1 | -1): (Change & { weight: number })[] => {
    const lostMs = Math.max(0, sign * extraMs);
    const isSlower = sign === 1 ? extraMs >= 0 : extraMs < 0;
    return gaps
      .filter(({ eitherWay }) => isSlower || !eitherWay)
      .map(({ kind, topic, isNew, message, reverse, ms }) => ({
        kind,
        topic: topic ?? (isNew ? undefined : TOPICS[kind]),
        message: sign === 1 ? message : reverse,
        // Nothing accounts for more time than was lost.
        ms: sign * Math.round(Math.min(ms, lostMs)) || 0,
        weight: weightOf({ kind, ms: Math.min(ms, lostMs) }),
      }));
  };
  return [...side(gapsOf(next, base), 1), ...side(gapsOf(base, next), -1)]
    .sort((a, b) => b.weight - a.weight)
    .map(({ kind, topic, message, ms }) => ({ kind, topic, message, ms }));
}

/** Those of the changes that could account for a fair part of `extraMs`. */
export function causesAmong(changes: Change[], extraMs: number): Change[] {
  return changes.filter(({ ms }) => ms * extraMs > 0 && Math.abs(ms) >= LEAST_SHARE * Math.abs(extraMs));
}
