import { tCritical } from './basics.js';
import type { Spread } from './estimate.js';
import { LEAST_TRIALS } from './verdict.js';

/** The normal quantile for catching a slowdown 9 times in 10. */
const Z_POWER = 1.2816;

export const MOST_TRIALS = 200;

/** A one-sided test that needs both a p below `level` and a ratio of at least `leastRatio`. */
export interface Test {
  level: number;
  leastRatio: number;
}

/** The smallest true ratio that the test catches 9 times in 10. */
export function detectableRatio(spread: Omit<Spread, 'noise'>, test: Test): number {
  const { standardError, freedom, lookShare = 1 } = spread;
  const critical = tCritical(test.level * lookShare, freedom);
  // The normal approximation to the noncentral t, which stays close down to two degrees of freedom.
  const shift = critical * (1 - 1 / (4 * freedom)) + Z_POWER * Math.sqrt(1 + critical ** 2 / (2 * freedom));
  return Math.max(Math.exp(shift * standardError), test.leastRatio * Math.exp(Z_POWER * standardError));
}

/** The trials on each side with which the test catches `ratio` 9 times in 10; undefined past MOST_TRIALS. */
export function trialsToDetect(ratio: number, noise: number, test: Test): number | undefined {
  for (let trials = LEAST_TRIALS; trials <= MOST_TRIALS; trials++) {
    const spread = { standardError: noise / Math.sqrt(trials), freedom: trials - 1 };
    if (detectableRatio(spread, test) <= ratio) return trials;
  }
  return undefined;
}
