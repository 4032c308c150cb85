// Intervals for ratios to whichever cell happened to be fastest.
import { sum } from '../base/lists.js';
import { mean } from './basics.js';
import {
  intervalAround,
  intervalOf,
  marginOf,
  type Estimate,
  type Interval,
  type Spread,
} from './estimate.js';

/** The noise of all the ratios together. They share one side, so they count for less than their sum. */
function pooledSpread(ratios: Estimate[]): Pick<Spread, 'standardError' | 'freedom'> {
  const known = ratios.flatMap(({ spread, trials }) => (spread ? [{ ...spread, trials }] : []));
  return {
    standardError: Math.sqrt(mean(known.map(({ standardError }) => standardError ** 2))),
    freedom: sum(known.map(({ trials }) => trials - 1)) / (1 + (known.length - 1) / 4),
  };
}

/** Allows for every pair among the contenders, since any of them could have come first and last. */
function widened(
  { value, spread }: Estimate,
  contenders: number,
  pooled: ReturnType<typeof pooledSpread>,
): Interval | undefined {
  if (!spread) return undefined;
  const pairs = (contenders * (contenders - 1)) / 2;
  // With three trials and many pairs, a ratio's own t is so wide that it would hide a tenfold gap.
  const borrowed = {
    ...spread,
    ...pooled,
    standardError: Math.max(spread.standardError, pooled.standardError),
  };
  const margin = Math.min(marginOf(spread, pairs), marginOf(borrowed, pairs));
  return intervalAround(value, Math.max(marginOf(spread), margin));
}

/**
 * The interval of each ratio to the fastest. A cell that is surely behind, even allowing for the choice of the
 * fastest, keeps its plain interval and stops being a contender. Those that remain get the wider one.
 */
export function intervalsToFastest(ratios: Estimate[]): (Interval | undefined)[] {
  const pooled = pooledSpread(ratios);
  let contenders = ratios;
  for (;;) {
    const count = contenders.length + 1;
    const wide = new Map(contenders.map((ratio) => [ratio, widened(ratio, count, pooled)]));
    const left = contenders.filter((ratio) => (wide.get(ratio)?.low ?? 0) <= 1);
    if (left.length === contenders.length) return ratios.map((ratio) => wide.get(ratio) ?? intervalOf(ratio));
    contenders = left;
  }
}
