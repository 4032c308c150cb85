// One number for a whole suite. docs/explanation/statistics.md explains its interval.
import { distinct, groupBy, sum } from '../base/lists.js';
import { cellKey, isTimed, wasCancelled } from '../results/cells.js';
import { referenceAmong } from '../results/references.js';
import type { Cell, Run, Total } from '../results/types.js';
import { mean, variance } from '../stats/basics.js';
import {
  geometricMean,
  intervalOf,
  welchRatio,
  withLookShare,
  withSystematicError,
  type Estimate,
  type Spread,
} from '../stats/estimate.js';
import { canBeJudged, LEAST_TRIALS, verdictOf } from '../stats/verdict.js';
import { LOOK_SHARE, rivalRatios, UNSETTLED_ERROR, type CellRatio } from './paired.js';
import { isUnsettled, sharedLogs, timeOf } from './summary.js';

/** From this many queries, the total is what a run is about. */
export const LONG_SUITE = 10;

/** One variant and config, in each query that counts. */
export interface TotalSide extends Pick<Cell, 'variant' | 'config'> {
  cells: Cell[];
  seconds: number;
  /** Over the base, which has neither. */
  parts?: CellRatio[];
  ratio?: Estimate;
}

export interface Totals {
  /** The base comes first. */
  sides: [TotalSide, ...TotalSide[]];
  /** A cell that is not ok, for each query that does not count. */
  leftOut: Cell[];
}

export const sideKey = (cell: Pick<Cell, 'variant' | 'config'>): string => cellKey({ ...cell, query: '' });

/** The geometric mean of these cells' times, in each trial that all of them had. */
function byTrial(cells: Cell[], among: Cell[]): number[] {
  const logs = sharedLogs(cells, among);
  return (logs[0] ?? []).map((_, at) => Math.exp(mean(logs.map((own) => own[at] ?? NaN))));
}

/** How much its second sample of each trial was quicker than its first, as a logarithm. */
function fallsOf({ samples }: Cell): Map<number, number> {
  const trials = [...groupBy(samples, ({ trial }) => trial)];
  return new Map(
    trials.flatMap(([trial, [first, second]]) =>
      first && second ? [[trial, Math.log(first.seconds / second.seconds)]] : [],
    ),
  );
}

/**
 * Sides that are still warming bias a ratio only if one has further to go. What one gained on the other from sample to
 * sample, beyond noise, stands for that error. One cell has too few samples to tell, and a whole suite has enough.
 */
function unevenWarming(parts: CellRatio[]): number {
  const gains = parts.flatMap(({ next, base }) => {
    const others = fallsOf(base);
    return [...fallsOf(next)].flatMap(([trial, fall]) =>
      others.has(trial) ? fall - (others.get(trial) ?? 0) : [],
    );
  });
  if (parts.length < LONG_SUITE || gains.length < 2) return UNSETTLED_ERROR;
  return Math.sqrt(Math.max(0, mean(gains) ** 2 - variance(gains) / gains.length));
}

/** Of a mean of these ratios, if they all err in the same direction. Undefined unless each can be judged. */
function spreadAtWorst(ratios: Estimate[]): Spread | undefined {
  const spreads = ratios.flatMap((ratio) => (canBeJudged(ratio) && ratio.spread) || []);
  if (spreads.length < ratios.length) return undefined;
  return {
    standardError: mean(spreads.map(({ standardError }) => standardError)),
    noise: mean(spreads.map(({ noise }) => noise)),
    freedom: Math.min(...spreads.map(({ freedom }) => freedom)),
    lookShare: Math.min(...spreads.map(({ lookShare = 1 }) => lookShare)),
    isAssumed: true,
  };
}

/**
 * The geometric mean of the ratios. A JVM that is quick is quick for all its queries, so their errors do not average
 * out, and the spread is that between whole trials.
 */
export function totalRatio(parts: CellRatio[], how: 'paired' | 'same-code' | 'independent'): Estimate {
  const [nexts, bases] = [parts.map(({ next }) => next), parts.map(({ base }) => base)];
  const value = Math.exp(mean(parts.map(({ ratio }) => Math.log(ratio.value))));
  const [over, under] = [nexts, bases].map((cells) =>
    byTrial(cells, how === 'independent' ? cells : [...nexts, ...bases]),
  );
  if (!over?.length || !under?.length) return { value, trials: 0 };
  const trials = Math.min(over.length, under.length);
  const spread = trials < LEAST_TRIALS ? spreadAtWorst(parts.map(({ ratio }) => ratio)) : undefined;
  if (spread) return { value, trials, spread };
  if (how === 'independent') return { ...welchRatio(over, under), value };

  const total = { ...geometricMean(over.map((time, at) => time / (under[at] ?? NaN))), value };
  const isCold = how === 'paired' && parts.some(({ next, base }) => isUnsettled(next) || isUnsettled(base));
  const widened = isCold ? withSystematicError(total, unevenWarming(parts)) : total;
  const isAdaptive = nexts[0]?.samples[0]?.block !== undefined;
  return withLookShare(widened, nexts[0]?.lookShare ?? (isAdaptive ? LOOK_SHARE : undefined));
}

/** Each query's cells, if all queries have the same variants and configs. One that applies to none is left out. */
export function sharedSides(run: Run): Cell[][] | undefined {
  const applying = new Set(run.cells.filter(({ status }) => status !== 'inapplicable').map(sideKey));
  const shown = run.cells.filter((cell) => applying.has(sideKey(cell)));
  const queries = [...groupBy(shown, ({ query }) => query).values()];
  return queries.length > 1 && queries.every((cells) => cells.length === applying.size) ? queries : undefined;
}

export function totalsOf(run: Run): Totals | undefined {
  // It would leave out the very queries that tuning helped most.
  if (run.cells.some(wasCancelled)) return undefined;
  const queries = sharedSides(run) ?? [];
  const counted = queries.filter((cells) => cells.every(isTimed));
  const first = counted[0]?.[0];
  if (!first) return undefined;

  const references = distinct(counted.map((cells) => sideKey(referenceAmong(run, cells) ?? first)));
  const baseKey = references.length === 1 ? references[0] : sideKey(first);
  const sides = [...groupBy(counted.flat(), sideKey).values()].map((cells): TotalSide => {
    const { variant, config } = cells[0] as Cell;
    return { variant, config, cells, seconds: sum(cells.map((cell) => timeOf(cell).value)) };
  });
  const base = sides.find((side) => sideKey(side) === baseKey) as TotalSide;
  const rivals = sides.filter((side) => side !== base);
  const pairs = rivals.flatMap(({ cells }) =>
    cells.map((next, at) => ({ next, base: base.cells[at] as Cell })),
  );
  const all = rivalRatios(run, pairs);
  const compared = rivals.map((side) => {
    const parts = all.filter(({ next }) => sideKey(next) === sideKey(side));
    return { ...side, parts, ratio: totalRatio(parts, 'paired') };
  });
  const leftOut = queries.flatMap((cells) => cells.find((cell) => !isTimed(cell)) ?? []);
  return { sides: [base, ...compared], leftOut };
}

/** For results.json. */
export function totalRecords(run: Run): Total[] | undefined {
  const { sides, leftOut = [] } = totalsOf(run) ?? {};
  return sides?.map(({ variant, config, cells, seconds, ratio }) => ({
    ...{ variant, config, queries: cells.length, seconds, ratio: ratio?.value ?? 1 },
    ...(ratio && run.method.mode !== 'smoke' && { ...intervalOf(ratio), verdict: verdictOf(ratio) }),
    leftOut: leftOut.length > 0 ? leftOut.map(({ query }) => query) : undefined,
  }));
}
