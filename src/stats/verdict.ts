import { intervalOf, type Estimate } from './estimate.js';

export type Verdict = 'faster' | 'slower' | 'equivalent' | 'inconclusive';

/** With fewer, the spread between trials is itself a guess. */
export const LEAST_TRIALS = 3;

/** The smallest change that matters. It applies as a factor, so swapping the sides mirrors the verdict. */
const MARGIN = 0.05;

export function verdictOf(ratio: Estimate): Verdict {
  const interval = intervalOf(ratio);
  if (!interval || ratio.trials < LEAST_TRIALS) return 'inconclusive';
  const [lower, upper] = [1 / (1 + MARGIN), 1 + MARGIN];
  if (interval.low > 1 && ratio.value >= upper) return 'slower';
  if (interval.high < 1 && ratio.value <= lower) return 'faster';
  return interval.low >= lower && interval.high <= upper ? 'equivalent' : 'inconclusive';
}
