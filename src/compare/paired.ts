// The one place that computes a ratio of two cells that were measured together.
import { groupBy } from '../base/lists.js';
import { variantOf } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { ratiosByBlock, type LogRatios } from '../stats/blocks.js';
import { ratioByTrial, withLookShare, withSystematicError, type Estimate } from '../stats/estimate.js';
import { LEAST_TRIALS } from '../stats/verdict.js';
import { isUnsettled, timeOf, trialValues } from './summary.js';

/** An adaptive run looks at a ratio several times, and each look may spend this share of the error rate. */
export const LOOK_SHARE = 0.8;

/**
 * Rivals are looked at in every JVM, and later looks spend less. By replay, this holds false verdicts under 5% where
 * JVMs differ as the prior says.
 */
const rivalLookShare = (trials: number): number => 0.4 * Math.min(1, LEAST_TRIALS / trials);

/** Different code warms up at different rates. In the recorded noise, cold ratios were off by up to 1.6 times. */
export const UNSETTLED_ERROR = 0.25;

export interface CellPair {
  next: Cell;
  base: Cell;
  /** Pairs of one family are alike enough to lend each other their variance between JVMs. */
  family?: string;
  /** The least standard deviation between JVMs to assume. */
  leastBetween?: number;
  /** Its interval allows for JVMs by the prior, as well as by what its trials show. */
  hasPrior?: boolean;
  /** Both cells run the same code, so they are always equally warm. */
  sameCode?: boolean;
  /** In place of the usual share, for a ratio that gets more looks. */
  lookShare?: number;
}

/** One cell over another. */
export interface CellRatio {
  next: Cell;
  base: Cell;
  ratio: Estimate;
}

type Blocks = Map<number | undefined, { trial: number; seconds: number }[]>;

// Cells never change, and the fastest is in many pairs.
const known = new WeakMap<Cell, Blocks>();

function blocksOf(cell: Cell): Blocks {
  let blocks = known.get(cell);
  if (!blocks) {
    blocks = groupBy([...(cell.warmups ?? []), ...cell.samples], ({ block }) => block);
    blocks.delete(undefined);
    known.set(cell, blocks);
  }
  return blocks;
}

/** From the blocks in which both cells ran twice. A block that was cut short is no longer mirrored. */
function logRatios({ next, base }: CellPair): LogRatios {
  const others = blocksOf(base);
  const trials = new Map<number, number[]>();
  for (const [block, [first, second]] of blocksOf(next)) {
    const [baseFirst, baseSecond] = others.get(block) ?? [];
    if (!first || !second || !baseFirst || !baseSecond) continue;
    const ratios = trials.get(first.trial) ?? [];
    ratios.push(Math.log(first.seconds / baseFirst.seconds), Math.log(second.seconds / baseSecond.seconds));
    trials.set(first.trial, ratios);
  }
  return [...trials.values()];
}

/** `next` over `base`: by block where they shared blocks, else by trial. Undefined if they share neither. */
export function pairedRatios(pairs: CellPair[]): (Estimate | undefined)[] {
  const blocked = pairs
    .map((pair) => ({
      pair,
      trials: logRatios(pair),
      leastBetween: pair.leastBetween,
      hasPrior: pair.hasPrior,
    }))
    .filter(({ trials }) => trials.length > 0);
  const byBlock = new Map<CellPair, Estimate | undefined>();
  for (const family of groupBy(blocked, ({ pair }) => pair.family).values()) {
    const ratios = ratiosByBlock(family);
    family.forEach(({ pair }, at) => byBlock.set(pair, ratios[at]));
  }
  return pairs.map((pair) => {
    const inBlocks = byBlock.get(pair);
    const byTrial =
      (inBlocks?.trials ?? 0) < LEAST_TRIALS
        ? ratioByTrial(trialValues(pair.next), trialValues(pair.base))
        : undefined;
    // A long suite that is short of time has half blocks, which count only by trial.
    const ratio = inBlocks && (byTrial?.trials ?? 0) < LEAST_TRIALS ? inBlocks : byTrial;
    if (!ratio) return undefined;
    const isCold = !pair.sameCode && (isUnsettled(pair.next) || isUnsettled(pair.base));
    const widened = isCold ? withSystematicError(ratio, UNSETTLED_ERROR) : ratio;
    const adaptive = blocksOf(pair.next).size > 0;
    const usualShare = pair.hasPrior ? rivalLookShare(ratio.trials) : LOOK_SHARE;
    return withLookShare(
      widened,
      pair.next.lookShare ?? (adaptive ? (pair.lookShare ?? usualShare) : undefined),
    );
  });
}

/** Those of the pairs that have a ratio. */
export function withRatios(pairs: CellPair[]): CellRatio[] {
  const ratios = pairedRatios(pairs);
  return pairs.flatMap(({ next, base }, at) => (ratios[at] ? { next, base, ratio: ratios[at] } : []));
}

/** For rivals in a run that have samples. Where they share no trial, the ratio is that of their times. */
export function rivalRatios(run: Run, pairs: CellPair[]): CellRatio[] {
  const familyOf = ({ next, base }: CellPair): string =>
    [variantOf(run, next)?.kind, variantOf(run, base)?.kind].sort().join();
  // A tuning's table must say what its proof says.
  const hasPrior = !run.tuning;
  const ratios = pairedRatios(pairs.map((pair) => ({ ...pair, hasPrior, family: familyOf(pair) })));
  return pairs.map(({ next, base }, at) => {
    const ratio = ratios[at] ?? { value: timeOf(next).value / timeOf(base).value, trials: 0 };
    return { next, base, ratio };
  });
}

export function pairedRatio(next: Cell, base: Cell): Estimate | undefined {
  return pairedRatios([{ next, base }])[0];
}
