import { formatPercent, plural } from '../../base/units.js';
import { sidesOf } from '../../compare/against.js';
import { timeOf } from '../../compare/summary.js';
import { isTimed } from '../../results/cells.js';
import type { Run } from '../../results/types.js';
import { marginOf } from '../../stats/estimate.js';
import { LEAST_TRIALS } from '../../stats/verdict.js';

/**
 * `--precision` stops when the intervals are narrow, which favours the moments when trials agree by chance. Plain
 * intervals would then miss twice as often as they say, so each of its looks spends only this share of the error rate.
 */
export const PRECISION_LOOK_SHARE = 0.4;

/**
 * The largest relative half-width among the intervals of cells that worked: of the paired ratio where
 * --against gives one, else of the cell's own time. Undefined until each of them has an interval.
 */
export function widestInterval(run: Run): number | undefined {
  const ratios = new Map(sidesOf(run).map(({ next, ratio }) => [next, ratio]));
  let widest: number | undefined;
  for (const cell of run.cells.filter(isTimed)) {
    const { spread } = ratios.get(cell) ?? timeOf(cell);
    if (!spread) return undefined;
    widest = Math.max(widest ?? 0, Math.sinh(marginOf(spread)));
  }
  return widest;
}

/** Looks only at the width of the intervals: stopping at a verdict would bias it. */
export function isPrecise(run: Run, precision: number): boolean {
  return run.method.trials >= LEAST_TRIALS && (widestInterval(run) ?? Infinity) <= precision;
}

/** For a run whose time is up. */
export function precisionWarnings(run: Run, precision: number, limit: string): string[] {
  const { trials } = run.method;
  const widest = trials < LEAST_TRIALS ? undefined : widestInterval(run);
  const reached =
    widest === undefined ? 'there are too few to tell' : `the widest interval is ±${formatPercent(widest)}`;
  return [
    `--precision ±${formatPercent(precision)} was not reached in ${limit}: after ${plural(trials, 'trial')} ${reached}. Allow more with --max-time.`,
  ];
}
