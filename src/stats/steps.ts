import { median } from './basics.js';

/** A level counts once it has held for this many values. */
const LASTING = 3;
const LEAST_STEP = Math.log(1.1);
const LEAST_NOISE = 0.02;
/** The median of |a - b| for two standard normal values. */
const MEDIAN_GAP = 0.954;

export interface LevelShift {
  /** Of the first value at the new level. */
  index: number;
  /** The medians of the two levels. */
  before: number;
  after: number;
}

/** From the gaps between neighbours, which a step or a spike hardly moves. */
function noiseOf(logs: number[]): number {
  const gaps = logs.slice(1).map((value, index) => Math.abs(value - (logs[index] ?? value)));
  return Math.max(LEAST_NOISE, median(gaps) / MEDIAN_GAP);
}

/** Replaces what is too brief to be a level with the median around it. */
function withoutSpikes(logs: number[], noise: number): number[] {
  const width = 2 * LASTING - 1;
  return logs.map((value, index) => {
    const from = Math.max(0, Math.min(index - LASTING + 1, logs.length - width));
    const around = median(logs.slice(from, from + width));
    return Math.abs(value - around) > 3 * noise ? around : value;
  });
}

/** The starts of the flat stretches that fit best by least squares, when each costs `penalty`. */
function partition(logs: number[], penalty: number): number[] {
  const sums = new Float64Array(logs.length + 1);
  for (const [index, value] of logs.entries()) sums[index + 1] = sums[index]! + value;
  const cost = new Float64Array(logs.length + 1).fill(Infinity, 1);
  const lastStart = new Int32Array(logs.length + 1);
  for (let end = LASTING; end <= logs.length; end++) {
    for (let start = 0; start <= end - LASTING; start++) {
      const sum = sums[end]! - sums[start]!;
      // The sum of squares is the same for every partition, so it is left out.
      const candidate = cost[start]! + penalty - (sum * sum) / (end - start);
      if (candidate < cost[end]!) {
        cost[end] = candidate;
        lastStart[end] = start;
      }
    }
  }
  const starts: number[] = [];
  for (let end = logs.length; end > 0; end = lastStart[end]!) starts.unshift(lastStart[end]!);
  return starts;
}

/** Where a series of positive values moved by 10% or more, well beyond its noise, and stayed. */
export function findSteps(values: readonly number[]): LevelShift[] {
  if (values.length < 2 * LASTING) return [];
  const logs = values.map(Math.log);
  const noise = noiseOf(logs);
  const starts = partition(withoutSpikes(logs, noise), noise ** 2 * (6 + 3 * Math.log(logs.length)));
  const size = (step: LevelShift): number => Math.abs(Math.log(step.after / step.before));
  for (;;) {
    const steps = starts.slice(1).map((index, at) => ({
      index,
      before: median(values.slice(starts[at], index)),
      after: median(values.slice(index, starts[at + 2])),
    }));
    const smallest = steps.toSorted((a, b) => size(a) - size(b))[0];
    if (!smallest || size(smallest) >= LEAST_STEP) return steps;
    starts.splice(starts.indexOf(smallest.index), 1);
  }
}
