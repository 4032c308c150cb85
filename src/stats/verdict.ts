import { intervalOf, type Estimate, type Interval } from './estimate.js';

export type Verdict = 'faster' | 'slower' | 'equivalent' | 'inconclusive';

/** With fewer, the spread between trials is itself a guess, and only a prior for it allows a verdict. */
export const LEAST_TRIALS = 3;

/** The smallest change that matters. It applies as a factor, so swapping the sides mirrors the verdict. */
export const LEAST_CHANGE = 0.05;

/** An interval within this of 1 answers the question, even with no verdict. */
const CLOSE_BOUND = 0.15;

/** How far from 1 the ratio can be, as a fraction, in either direction. */
export function boundOf({ low, high }: Interval): number {
  return Math.max(high, 1 / low) - 1;
}

export function isCloselyBounded(trials: number, interval: Interval | undefined): boolean {
  return trials >= LEAST_TRIALS && interval !== undefined && boundOf(interval) <= CLOSE_BOUND;
}

/** Whether its interval may decide anything. */
export function canBeJudged({ trials, spread }: Estimate): boolean {
  return spread !== undefined && (trials >= LEAST_TRIALS || spread.isAssumed === true);
}

export function verdictOf(ratio: Estimate, interval = intervalOf(ratio)): Verdict {
  if (!interval || !canBeJudged(ratio)) return 'inconclusive';
  const [lower, upper] = [1 / (1 + LEAST_CHANGE), 1 + LEAST_CHANGE];
  if (interval.low > 1 && ratio.value >= upper) return 'slower';
  if (interval.high < 1 && ratio.value <= lower) return 'faster';
  return interval.low >= lower && interval.high <= upper ? 'equivalent' : 'inconclusive';
}
