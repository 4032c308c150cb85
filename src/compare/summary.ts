import { groupBy, sum } from '../base/lists.js';
import type { Cell, Sample } from '../results/types.js';
import { mean, median, variance } from '../stats/basics.js';
import {
  geometricMean,
  intervalOf,
  withLeastError,
  withLookShare,
  type Estimate,
} from '../stats/estimate.js';

/** How much quicker the last pass must be than the first for warm-up to count as unfinished. */
const FALLING_RATIO = 0.9;

export interface Summary {
  seconds: number;
  low?: number;
  high?: number;
  trials: number;
}

function samplesByTrial(cell: Cell): Map<number, Sample[]> {
  return groupBy(cell.samples, ({ trial }) => trial);
}

function trialValue(samples: Sample[]): number {
  if (samples[0]?.block === undefined) return median(samples.map(({ seconds }) => seconds));
  // A mean, like the ratios of blocks, so that the two tell the same story.
  return Math.exp(mean(samples.map(({ seconds, drift = 1 }) => Math.log(seconds / drift))));
}

/** One value for each trial. Samples of one trial share a JVM, so only these values are independent. */
export function trialValues(cell: Cell): Map<number, number> {
  return new Map([...samplesByTrial(cell)].map(([trial, samples]) => [trial, trialValue(samples)]));
}

/** For each cell, the logarithms of its values in the trials that all of `among` had. */
export function sharedLogs(cells: Cell[], among = cells): number[][] {
  const all = among.map(trialValues);
  const shared = [...(all[0]?.keys() ?? [])].filter((trial) => all.every((one) => one.has(trial)));
  return cells.map(trialValues).map((own) => shared.map((trial) => Math.log(own.get(trial) ?? NaN)));
}

/** The standard error that a cell's time would have from the scatter within its trials, if all JVMs were alike. */
function errorWithinTrials(cell: Cell): number {
  const trials = [...samplesByTrial(cell).values()].map((own) => own.map(({ seconds }) => Math.log(seconds)));
  const variances = trials.map((logs) => (logs.length > 1 ? variance(logs) / logs.length : 0));
  return Math.sqrt(sum(variances)) / trials.length;
}

/** For a cell that has samples. */
export function timeOf(cell: Cell): Estimate {
  const time = geometricMean([...trialValues(cell).values()].map((value) => value / (cell.drift ?? 1)));
  return withLookShare(withLeastError(time, errorWithinTrials(cell)), cell.lookShare);
}

export function summarize(cell: Cell): Summary | undefined {
  if (cell.samples.length === 0) return undefined;
  const estimate = timeOf(cell);
  return { seconds: estimate.value, ...intervalOf(estimate), trials: estimate.trials };
}

export const summaryIfOk = (cell: Cell): Summary | undefined =>
  cell.status === 'ok' ? summarize(cell) : undefined;

/** Whether most of its trials took their samples before it was warm, for lack of time. */
export function isUnsettled(cell: Cell): boolean {
  const trials = [...samplesByTrial(cell).values()];
  return trials.filter((samples) => samples[0]?.unsettled).length * 2 > trials.length;
}

/** Whether later passes were quicker in every trial, which more warm-up would cure. */
export function stillFalling(cell: Cell): boolean {
  // Cold samples each have their own JVM, so their order means nothing.
  if (cell.samples.some((sample) => sample.startupSeconds !== undefined)) return false;
  const trials = [...samplesByTrial(cell).values()]
    .filter((samples) => samples.length > 1)
    .map((samples) => samples.toSorted((a, b) => a.pass - b.pass).map((sample) => sample.seconds));
  const steps = sum(trials.map((passes) => passes.length - 1));
  // One or two steps go down by chance too often.
  if (steps < 3) return false;
  const falls = trials.map((passes) => (passes.at(-1) ?? NaN) / (passes[0] ?? NaN));
  return falls.every((fall) => fall < 1) && geometricMean(falls).value <= FALLING_RATIO;
}
