import type { Interval } from './intervals.js';
import type { Executor } from './types.js';

/** The most that were alive at once during `window`, so a replacement does not count twice. */
export function peakExecutors(executors: readonly Executor[], window: Interval): number {
  const changes = executors
    .filter(({ addedMs, removedMs = Infinity }) => addedMs <= window.endMs && removedMs > window.startMs)
    .flatMap(({ addedMs, removedMs = Infinity }) => [
      { at: Math.max(addedMs, window.startMs), by: 1 },
      { at: Math.min(removedMs, window.endMs + 1), by: -1 },
    ])
    .sort((a, b) => a.at - b.at || a.by - b.by);
  let alive = 0;
  return changes.reduce((peak, { by }) => Math.max(peak, (alive += by)), 0);
}

export function lostExecutors(executors: readonly Executor[], window: Interval): number {
  return executors.filter(
    ({ lost, removedMs = Infinity }) => lost && removedMs >= window.startMs && removedMs <= window.endMs,
  ).length;
}
