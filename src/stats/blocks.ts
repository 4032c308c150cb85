// Ratios from mirrored blocks. docs/explanation/statistics.md explains the model.
import { sum } from '../base/lists.js';
import { mean } from './basics.js';
import type { Estimate } from './estimate.js';
import { PRIOR } from './prior.js';
import { LEAST_TRIALS } from './verdict.js';

/** One comparison's log ratios, trial by trial. A block gives two, one from each half. */
export type LogRatios = number[][];

export interface BlockComparison {
  trials: LogRatios;
  /** The least standard deviation between JVMs to assume. */
  leastBetween?: number;
  /** The prior counts as one more JVM, so that even one trial gives an interval. */
  hasPrior?: boolean;
}

/** How many degrees of freedom the family's noise counts for, against a comparison's own. */
const FAMILY_WEIGHT = 4;
/** Keeps weights finite when times repeat exactly. */
const LEAST_VARIANCE = 1e-12;

interface Trials {
  means: number[];
  counts: number[];
  /** The variance of one log ratio within a JVM. */
  within: number;
  withinFreedom: number;
}

function describe(trials: LogRatios): Trials {
  const means = trials.map(mean);
  const counts = trials.map((ratios) => ratios.length);
  const squares = trials.map((ratios, at) => sum(ratios.map((ratio) => (ratio - (means[at] ?? 0)) ** 2)));
  const withinFreedom = sum(counts) - counts.length;
  return { means, counts, within: Math.max(LEAST_VARIANCE, sum(squares) / withinFreedom), withinFreedom };
}

/** A few blocks can agree by chance, so their noise is drawn up towards the family's, and never down. */
function withFamilyNoise(own: Trials, familyWithin: number): Trials {
  const blend =
    (own.within * own.withinFreedom + familyWithin * FAMILY_WEIGHT) / (own.withinFreedom + FAMILY_WEIGHT);
  return { ...own, within: Math.max(own.within, blend) };
}

/** Weighs each trial by its precision. `scatter` is about one for each trial but the first, if `between` is right. */
function weigh(
  { means, counts, within }: Trials,
  between: number,
): { weights: number[]; centre: number; scatter: number } {
  const weights = counts.map((count) => 1 / (between + within / count));
  const centre = sum(weights.map((weight, at) => weight * (means[at] ?? 0))) / sum(weights);
  const scatter = sum(weights.map((weight, at) => weight * ((means[at] ?? 0) - centre) ** 2));
  return { weights, centre, scatter };
}

/** DerSimonian and Laird's estimate of the variance between JVMs, pooled over a family. */
function varianceBetween(family: Trials[]): number {
  let excess = 0;
  let scale = 0;
  for (const trials of family.filter(({ means }) => means.length > 1)) {
    const { weights, scatter } = weigh(trials, 0);
    excess += scatter - (weights.length - 1);
    scale += sum(weights) - sum(weights.map((weight) => weight ** 2)) / sum(weights);
  }
  return scale > 0 ? Math.max(0, excess / scale) : 0;
}

function estimate(own: Trials, between: number, familyFreedom: number): Estimate {
  const { weights, centre, scatter } = weigh(own, between);
  const trials = weights.length;
  const expected = 1 / sum(weights);
  const value = Math.exp(centre);
  if (trials === 1) return { value, trials, roughError: Math.sqrt(expected) };

  // What its own JVMs show beyond the family's variance is added, and rests on those JVMs alone.
  const excess = expected * Math.max(0, scatter / (trials - 1) - 1);
  const mostFreedom = Math.min(familyFreedom, own.withinFreedom + trials - 1);
  const satterthwaite = (expected + excess) ** 2 / (expected ** 2 / mostFreedom + excess ** 2 / (trials - 1));
  const standardError = Math.sqrt(expected + excess);
  const freedom = Math.min(mostFreedom, satterthwaite);
  const spread = { standardError, freedom, noise: standardError * Math.sqrt(trials) };
  return { value, trials, spread, roughError: standardError };
}

/** The prior counts as one more difference between JVMs, so it fades as the family's own accumulate. */
function estimateWithPrior(own: Trials, between: number, familyFreedom: number): Estimate {
  const blend = (PRIOR.betweenJvms ** 2 + familyFreedom * between) / (1 + familyFreedom);
  const cautious = Math.max(between, blend);
  if (own.means.length >= LEAST_TRIALS) return estimate(own, cautious, familyFreedom + 1);

  const { weights, centre, scatter } = weigh(withFamilyNoise(own, PRIOR.betweenSamples ** 2), cautious);
  const trials = weights.length;
  // Two JVMs that differ by more than was assumed widen the interval.
  const standardError = Math.sqrt(Math.max(1, scatter) / sum(weights));
  const noise = standardError * Math.sqrt(trials);
  const spread = { standardError, freedom: PRIOR.freedom, noise, isAssumed: true };
  return { value: Math.exp(centre), trials, spread };
}

/** The ratios of a family of like comparisons, which lend each other what they know of how JVMs differ. */
export function ratiosByBlock(comparisons: BlockComparison[]): Estimate[] {
  const described = comparisons.map(({ trials }) => describe(trials));
  const familyWithin = mean(described.map(({ within }) => within));
  const family = described.map((own) => withFamilyNoise(own, familyWithin));
  const between = varianceBetween(family);
  const familyFreedom = sum(family.map(({ means }) => means.length - 1));
  return family.map((own, at) => {
    const { leastBetween = 0, hasPrior } = comparisons[at] ?? {};
    const shown = estimate(own, Math.max(between, leastBetween ** 2), familyFreedom);
    if (!hasPrior) return shown;
    return { ...estimateWithPrior(own, between, familyFreedom), roughError: shown.roughError };
  });
}
