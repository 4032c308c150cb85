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

/** Over every cell that worked on both sides. Undefined for a single query. */
export function totalOf(all: Sides[], kind: Comparison['kind']): Comparison['total'] {
  const parts = all.flatMap(({ base, next, ratio }) => (ratio ? { base, next, ratio } : []));
  if (distinct(parts.map(({ next }) => next.query)).length < 2) return undefined;
  const how =
    kind === 'baseline' ? 'independent' : all.some(({ changed }) => changed) ? 'paired' : 'same-code';
  const sides = [...groupBy(parts, ({ next }) => cellLabel(next))]
    .filter(([, own]) => own.length >= LONG_SUITE && own.length < parts.length)
    .map(([name, own]) => ({ name, ratio: totalRatio(own, how) }));
  const ratio = totalRatio(parts, how);
  return { cells: parts.length, ratio, verdict: verdictOf(ratio), sides };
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
