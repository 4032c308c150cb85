// The gate's test of a whole suite, which can be sure of a slowdown that no single cell is.
import { distinct, groupBy } from '../../base/lists.js';
import { cellLabel } from '../../results/cells.js';
import { intervalOf, withLookShare, type Estimate } from '../../stats/estimate.js';
import { verdictOf } from '../../stats/verdict.js';
import type { Sides } from '../against.js';
import { LONG_SUITE, totalRatio } from '../totals.js';
import type { Comparison, JudgedTotal } from '../types.js';
import { formatPercent } from '../../base/units.js';
import { formatBound } from '../wording.js';
import { standingsOf, type Standing } from './timings.js';

type Whole = NonNullable<Comparison['total']>;

/** It is one more test, so it gets half the usual error rate. */
const SHARE = 0.5;

/** As it is when it counts for only this share of a geometric mean, whose other ratios are exactly 1. */
function diluted({ value, trials, spread }: Estimate, share: number): Estimate {
  const scaled = spread && {
    ...spread,
    standardError: share * spread.standardError,
    noise: share * spread.noise,
  };
  return { value: value ** share, trials, spread: scaled };
}

/** Over every cell that worked on both sides, identical ones too. Undefined for a single query, or with no ratio. */
export function totalOf(all: Sides[], kind: Comparison['kind']): Comparison['total'] {
  const counted = all.filter(({ ratio, identical }) => ratio ?? identical);
  const isTimed = (some: Sides[]): boolean => some.some(({ ratio }) => ratio);
  if (distinct(counted.map(({ next }) => next.query)).length < 2 || !isTimed(counted)) return undefined;
  const how =
    kind === 'baseline' ? 'independent' : all.some(({ changed }) => changed) ? 'paired' : 'same-code';
  const ratioOf = (some: Sides[]): Estimate => {
    const parts = some.flatMap(({ base, next, ratio }) => (ratio ? { base, next, ratio } : []));
    return diluted(totalRatio(parts, how), parts.length / some.length);
  };
  const sides = [...groupBy(counted, ({ next }) => cellLabel(next))]
    .filter(([, own]) => own.length >= LONG_SUITE && own.length < counted.length && isTimed(own))
    .map(([name, own]) => ({ name, ratio: ratioOf(own) }));
  const ratio = ratioOf(counted);
  const identical = counted.filter((one) => one.identical).length;
  return { cells: counted.length, identical, ratio, verdict: verdictOf(ratio), sides };
}

const WORST_FIRST: Standing['state'][] = ['regression', 'suspect', 'unbounded'];

/** Of the total or, if one stands worse, of that side's. At the cells' own threshold, their bounds hold for these too. */
export function totalStanding(
  { ratio, sides }: Whole,
  threshold: number,
  isStricter: boolean,
): Standing & { name: string; ratio: Estimate } {
  const totals = [
    { name: 'total', ratio },
    ...sides.map((side) => ({ ...side, name: `total of ${side.name}` })),
  ];
  const standings = standingsOf(
    totals.map((one) => withLookShare(one.ratio, SHARE * (one.ratio.spread?.lookShare ?? 1))),
    threshold,
  );
  const all = totals.map((one, at) => {
    const { state, p } = standings[at] as Standing;
    return { ...one, p, state: state === 'unbounded' && !isStricter ? 'pass' : state };
  });
  const [worst = all[0]] = WORST_FIRST.flatMap((bad) => all.filter(({ state }) => state === bad));
  return worst as (typeof all)[number];
}

export function judgeTotal(total: Whole, threshold: number, isStricter: boolean): JudgedTotal {
  const { state, p, name, ratio } = totalStanding(total, threshold, isStricter);
  const slower = `${formatPercent(ratio.value - 1)} slower`;
  const { low = 0, high = Infinity } = intervalOf(ratio) ?? {};
  const judged = { ...total, p };
  if (state === 'regression') return { ...judged, fault: `the ${name} is ${slower}` };
  if (state === 'suspect')
    return { ...judged, doubt: `The ${name} looks ${slower}, but not surely enough for the gate.` };
  if (state === 'unbounded')
    return { ...judged, doubt: `The ${name} could hide a slowdown of ${formatBound(high)}.` };
  const note = `The total is ${slower}, which is under the threshold. To fail on that, lower --total-threshold.`;
  return { ...judged, note: state === 'pass' && low > 1 ? note : undefined };
}
