import type { Cell, Sample } from '../results/types.js';
import { median } from '../stats/basics.js';
import { geometricMean, intervalOf } from '../stats/estimate.js';

/** How much quicker the last pass must be than the first for warm-up to count as unfinished. */
const FALLING_RATIO = 0.9;

export interface Summary {
  seconds: number;
  low?: number;
  high?: number;
  trials: number;
}

function samplesByTrial(cell: Cell): Map<number, Sample[]> {
  const trials = new Map<number, Sample[]>();
  for (const sample of cell.samples) {
    const samples = trials.get(sample.trial);
    if (samples) samples.push(sample);
    else trials.set(sample.trial, [sample]);
  }
  return trials;
}

/** Each trial's median. Samples of one trial share a JVM, so only these values are independent. */
export function trialValues(cell: Cell): Map<number, number> {
  return new Map(
    [...samplesByTrial(cell)].map(([trial, samples]) => [trial, median(samples.map((s) => s.seconds))]),
  );
}

export function summarize(cell: Cell): Summary | undefined {
  if (cell.samples.length === 0) return undefined;
  const estimate = geometricMean([...trialValues(cell).values()]);
  return { seconds: estimate.value, ...intervalOf(estimate), trials: estimate.trials };
}

/** Whether later passes were quicker in every trial, which more warm-up would cure. */
export function stillFalling(cell: Cell): boolean {
  // Cold samples each have their own JVM, so their order means nothing.
  if (cell.samples.some((sample) => sample.startupSeconds !== undefined)) return false;
  const trials = [...samplesByTrial(cell).values()]
    .filter((samples) => samples.length > 1)
    .map((samples) => samples.toSorted((a, b) => a.pass - b.pass).map((sample) => sample.seconds));
  const steps = trials.reduce((sum, passes) => sum + passes.length - 1, 0);
  // One or two steps go down by chance too often.
  if (steps < 3) return false;
  const falls = trials.map((passes) => (passes.at(-1) ?? NaN) / (passes[0] ?? NaN));
  return falls.every((fall) => fall < 1) && geometricMean(falls).value <= FALLING_RATIO;
}
