import { sum } from '../base/lists.js';
import { lengthOf, type Period } from './intervals.js';
import type { Executor, Stage } from './types.js';

function peakOf(executors: readonly Executor[], window: Period, sizeOf: (one: Executor) => number): number {
  const changes = executors
    .filter(({ addedMs, removedMs = Infinity }) => addedMs <= window.endMs && removedMs > window.startMs)
    .flatMap((one) => [
      { at: Math.max(one.addedMs, window.startMs), by: sizeOf(one) },
      { at: Math.min(one.removedMs ?? Infinity, window.endMs + 1), by: -sizeOf(one) },
    ])
    .sort((a, b) => a.at - b.at || a.by - b.by);
  let alive = 0;
  return changes.reduce((peak, { by }) => Math.max(peak, (alive += by)), 0);
}

/** The most that were alive at once during `window`, so a replacement does not count twice. */
export function peakExecutors(executors: readonly Executor[], window: Period): number {
  return peakOf(executors, window, () => 1);
}

export function peakCores(executors: readonly Executor[], window: Period): number {
  return peakOf(executors, window, ({ cores }) => cores);
}

/** How long the executor was alive within `merged`. */
export function aliveMs({ addedMs, removedMs = Infinity }: Executor, merged: readonly Period[]): number {
  return lengthOf(merged, { startMs: addedMs, endMs: removedMs });
}

export function heldCoreMs(executors: readonly Executor[], merged: readonly Period[]): number {
  return sum(executors.map((one) => one.cores * aliveMs(one, merged)));
}

export function busyCoreMs(stages: readonly Stage[]): number {
  return sum(stages.map(({ metrics, coresPerTask }) => metrics.taskMs * coresPerTask));
}

export function lostExecutors(executors: readonly Executor[], window: Period): number {
  return executors.filter(
    ({ lost, removedMs = Infinity }) => lost && removedMs >= window.startMs && removedMs <= window.endMs,
  ).length;
}
