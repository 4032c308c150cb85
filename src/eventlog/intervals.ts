import type { TimeSplit } from './types.js';

export interface Period {
  startMs: number;
  endMs: number;
}

/** The same moments, as intervals in order that do not overlap. */
export function union(intervals: readonly Period[]): Period[] {
  const merged: Period[] = [];
  for (const { startMs, endMs } of intervals.toSorted((a, b) => a.startMs - b.startMs)) {
    const last = merged.at(-1);
    if (last && startMs <= last.endMs) last.endMs = Math.max(last.endMs, endMs);
    else merged.push({ startMs, endMs: Math.max(startMs, endMs) });
  }
  return merged;
}

/** How much of `merged` lies within `window`. */
export function lengthOf(merged: readonly Period[], window = { startMs: 0, endMs: Infinity }): number {
  let length = 0;
  for (const { startMs, endMs } of merged) {
    length += Math.max(0, Math.min(endMs, window.endMs) - Math.max(startMs, window.startMs));
  }
  return length;
}

/**
 * Splits `totalMs` around the times when jobs ran. The log's clock is not the one that timed the sample,
 * so each part is limited to what the surer ones left.
 */
export function splitTime(busy: readonly Period[], startMs: number, totalMs: number): TimeSplit {
  const [first, last] = [busy[0], busy.at(-1)];
  if (!first || !last) return { beforeMs: totalMs, jobsMs: 0, betweenMs: 0, afterMs: 0 };
  const busyMs = lengthOf(busy);
  const jobsMs = Math.min(busyMs, totalMs);
  const betweenMs = Math.min(last.endMs - first.startMs - busyMs, totalMs - jobsMs);
  const restMs = totalMs - jobsMs - betweenMs;
  const beforeMs = Math.min(Math.max(0, first.startMs - startMs), restMs);
  return { beforeMs, jobsMs, betweenMs, afterMs: restMs - beforeMs };
}
