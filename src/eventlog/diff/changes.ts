// How one query, or one cell, differs from another, and which difference is the likeliest cause of its time.
import { executorExcess, failureExcess } from './excess/cluster.js';
import type { ChangeKind, Excess, Topic } from './excess/excess.js';
import { cacheExcess, joinExcess, shuffleExcess, udfExcess } from './excess/plans.js';
import { scanExcess, writeExcess } from './excess/scans.js';
import { gcExcess, skewExcess, spillExcess, taskExcess } from './excess/stages.js';
import type { Profile } from './profile.js';

export interface WorkChange {
  kind: ChangeKind;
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
  failureExcess,
  cacheExcess,
  scanExcess,
  joinExcess,
  udfExcess,
  shuffleExcess,
  executorExcess,
  skewExcess,
  writeExcess,
  taskExcess,
  spillExcess,
  gcExcess,
];

/** Of an excess with two figures. An operator that only one side has is not one. */
const TOPICS: Partial<Record<ChangeKind, Topic>> = {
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
const SURE_CHECKS = [failureExcess, udfExcess, executorExcess, spillExcess];

/** Most of the other causes can bring these with them, so they must account for more to come first. */
const SYMPTOMS: ChangeKind[] = ['spill', 'gc', 'tasks'];
const SYMPTOM_WEIGHT = 0.5;

/** A change that could not account for this share of the time in jobs does not matter. */
const LEAST_SHARE = 0.1;

export function weightOf({ kind, ms }: Pick<WorkChange, 'kind' | 'ms'>): number {
  return Math.abs(ms) * (SYMPTOMS.includes(kind) ? SYMPTOM_WEIGHT : 1);
}

function excessOf(one: Profile, other: Profile): Excess[] {
  // Beside counts that are too low, any count would look like growth.
  const checks = other.partial ? [executorExcess] : one.partial ? SURE_CHECKS : CHECKS;
  const found = checks
    .flatMap((check) => check(one, other))
    .filter(({ notable, ms }) => notable || (ms > 0 && ms >= LEAST_SHARE * one.jobMs));
  // The operators that a cache had spared are not new.
  return found.some(({ kind }) => kind === 'cache') ? found.filter(({ isNew }) => !isNew) : found;
}

/**
 * The likeliest cause comes first. `extraMs` is how much longer `next` took, which a caller with many samples knows
 * better than two profiles do.
 */
export function changesBetween(base: Profile, next: Profile, extraMs = next.ms - base.ms): WorkChange[] {
  const side = (found: Excess[], sign: 1 | -1): (WorkChange & { weight: number })[] => {
    const lostMs = Math.max(0, sign * extraMs);
    const isSlower = sign === 1 ? extraMs >= 0 : extraMs < 0;
    return found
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
  return [...side(excessOf(next, base), 1), ...side(excessOf(base, next), -1)]
    .sort((a, b) => b.weight - a.weight)
    .map(({ kind, topic, message, ms }) => ({ kind, topic, message, ms }));
}

/** Those of the changes that could account for a fair part of `extraMs`. */
export function causesAmong(changes: WorkChange[], extraMs: number): WorkChange[] {
  return changes.filter(({ ms }) => ms * extraMs > 0 && Math.abs(ms) >= LEAST_SHARE * Math.abs(extraMs));
}
