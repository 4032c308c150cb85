import { isTimed } from '../results/cells.js';
import type { Run } from '../results/types.js';
import { marginOf } from '../stats/estimate.js';
import { sidesOf } from './against.js';
import { timeOf } from './summary.js';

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
