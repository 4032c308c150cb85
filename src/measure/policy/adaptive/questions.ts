// Which comparisons are still open, and so worth more time.
import { sidesOf, type Sides } from '../../../compare/against.js';
import { withDrift } from '../../../compare/drift.js';
import { LOOK_SHARE } from '../../../compare/paired.js';
import { contestsOf, intervalsIn } from '../../../compare/rank.js';
import { standingsOf, type Standing } from '../../../compare/gate/timings.js';
import { totalOf, totalStanding } from '../../../compare/gate/total.js';
import { totalsOf } from '../../../compare/totals.js';
import type { GateRules } from '../../../compare/types.js';
import { formatPercent } from '../../../base/units.js';
import { formatBound } from '../../../compare/wording.js';
import { cellKey, presumedRight } from '../../../results/cells.js';
import type { Cell, Run } from '../../../results/types.js';
import { marginOf, type Estimate } from '../../../stats/estimate.js';
import { isCloselyBounded, LEAST_TRIALS, LEAST_CHANGE, verdictOf } from '../../../stats/verdict.js';
import { measurableCells, recordOf, type ReadyCell, type RunState } from '../../state.js';

export type Thresholds = Pick<GateRules, 'threshold' | 'totalThreshold'>;

/** The degrees of freedom that three trials of five comparisons will have, as in a suite like part1. */
const FORECAST_FREEDOM = 10;

/** Cells whose comparison is not decided. */
export interface Question {
  cells: ReadyCell[];
  /** It is a regression, which a fresh JVM has yet to confirm. More blocks in this one would not do. */
  confirming?: boolean;
  /** It is the suite's total, which only another trial of all its cells can narrow. This says what it lacks. */
  total?: string;
}

/** Nothing is decided before the third trial, so until then a ratio is judged as if its trials went on alike. */
export function forecast(ratio: Estimate): Estimate {
  const error = ratio.roughError ?? ratio.spread?.standardError;
  if (ratio.trials >= LEAST_TRIALS || error === undefined) return ratio;
  const standardError = error * Math.sqrt(ratio.trials / LEAST_TRIALS);
  const spread = {
    freedom: FORECAST_FREEDOM,
    lookShare: LOOK_SHARE,
    standardError,
    noise: error * Math.sqrt(ratio.trials),
  };
  return { value: ratio.value, trials: LEAST_TRIALS, spread };
}

/** Finds the cell that a record of `run` belongs to. */
function finder(state: RunState, run: Run): (record: Cell) => ReadyCell[] {
  const cells = new Map(measurableCells(state).map((cell) => [recordOf({ run }, cell), cell]));
  return (record) => [cells.get(record) ?? []].flat();
}

function rankingQuestions(state: RunState, early: boolean): Question[] {
  const run = { ...state.run, cells: withDrift(state.run.cells.map(presumedRight)) };
  const find = finder(state, run);
  return contestsOf(run, 'by-reference').flatMap((contest) => {
    const { leader, rivals } = contest;
    const ratios = rivals.map(({ ratio }) => (early ? forecast(ratio) : ratio));
    const intervals = intervalsIn(contest, ratios);
    return rivals.flatMap(({ cell }, at) => {
      const [ratio, interval] = [ratios[at] as Estimate, intervals[at]];
      const decided =
        verdictOf(ratio, interval) !== 'inconclusive' || isCloselyBounded(ratio.trials, interval);
      return decided ? [] : { cells: [leader, cell].flatMap(find) };
    });
  });
}

/** It is measured until its interval is within the smallest change that matters. */
function rankingTotal(state: RunState): Question[] {
  const run = { ...state.run, cells: withDrift(state.run.cells.map(presumedRight)) };
  const { sides = [] } = totalsOf(run) ?? {};
  const margins = sides.flatMap(({ ratio }) => {
    if (!ratio) return [];
    return ratio.spread && ratio.trials >= LEAST_TRIALS ? Math.exp(marginOf(ratio.spread)) : Infinity;
  });
  const widest = Math.max(1, ...margins);
  if (widest <= 1 + LEAST_CHANGE) return [];
  const cells = sides.flatMap((side) => side.cells).flatMap(finder(state, run));
  return [
    {
      cells,
      total: `the total is known only to within ${formatBound(widest)}, and the aim is ${formatPercent(LEAST_CHANGE)}`,
    },
  ];
}

function mapCells(run: Run, change: (cell: Cell) => Cell): Run {
  const { cells, against } = run;
  return {
    ...run,
    cells: cells.map(change),
    against: against && { ...against, cells: against.cells.map(change) },
  };
}

function withoutLastTrial(cell: Cell): Cell {
  const last = cell.samples.at(-1)?.trial;
  const earlier = ({ trial }: { trial: number }): boolean => trial !== last;
  return { ...cell, samples: cell.samples.filter(earlier), warmups: cell.warmups?.filter(earlier) };
}

function standings(
  run: Run,
  threshold: number,
  early: boolean,
): (Sides & { standing?: Standing['state'] })[] {
  const timed = sidesOf(run).filter(({ ratio }) => ratio);
  const ratios = timed.flatMap(({ ratio }) => ratio ?? []);
  const all = standingsOf(early ? ratios.map(forecast) : ratios, threshold);
  return timed.map((sides, at) => ({ ...sides, standing: all[at]?.state }));
}

function gateQuestions(state: RunState, threshold: number, early: boolean): Question[] {
  const run = mapCells(state.run, presumedRight);
  const find = finder(state, run);
  const unpassed = standings(run, threshold, early).filter(({ standing }) => standing !== 'pass');
  const anyRegression = unpassed.some(({ standing }) => standing === 'regression');
  const earlier = anyRegression ? standings(mapCells(run, withoutLastTrial), threshold, false) : [];
  const foundEarlier = new Set(
    earlier.filter(({ standing }) => standing === 'regression').map(({ next }) => cellKey(next)),
  );

  // An unchanged cell that looks slow is likely to be noise. It waits for the third trial, and for any real suspect.
  const changed = unpassed.filter((one) => one.changed);
  const hasSuspect = changed.some(({ standing }) => standing === 'suspect' || standing === 'regression');
  return unpassed
    .filter(({ changed, standing }) => changed || (!early && (!hasSuspect || standing === 'regression')))
    .filter(({ next, standing }) => standing !== 'regression' || !foundEarlier.has(cellKey(next)))
    .map(({ base, next, standing }) => ({
      cells: [base, next].flatMap(find),
      confirming: standing === 'regression',
    }));
}

function gateTotal(state: RunState, { threshold, totalThreshold = threshold }: Thresholds): Question[] {
  const run = mapCells(state.run, presumedRight);
  const sides = sidesOf(run).filter(({ ratio, identical }) => ratio ?? identical);
  const total = totalOf(sides, 'against');
  const standing = total && totalStanding(total, totalThreshold, totalThreshold < threshold).state;
  if (standing !== 'suspect' && standing !== 'unbounded') return [];
  const cells = sides.flatMap(({ base, next }) => [base, next]).flatMap(finder(state, run));
  return [{ cells, total: 'the gate could not judge the total' }];
}

/**
 * With --against the questions are the gate's. Otherwise they are each cell against its query's reference, or else the
 * fastest. The total is a question too in a long suite.
 */
export function openQuestions(state: RunState, thresholds: Thresholds, isLong: boolean): Question[] {
  const early = (state.open[0]?.trial ?? LEAST_TRIALS) < LEAST_TRIALS;
  if (!state.run.against) return [...rankingQuestions(state, early), ...(isLong ? rankingTotal(state) : [])];
  const { threshold, totalThreshold = threshold } = thresholds;
  // At the cells' own threshold, a short suite's slow total has slow cells, which are measured further anyway.
  const total = isLong || totalThreshold < threshold ? gateTotal(state, thresholds) : [];
  return [...gateQuestions(state, threshold, early), ...total];
}
