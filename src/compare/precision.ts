import { cellKey } from '../results/cells.js';
import type { Run } from '../results/types.js';
import { geometricMean, intervalOf, pairedRatio } from '../stats/estimate.js';
import { trialValues } from './summary.js';

/**
 * The largest relative half-width among the intervals of cells that worked: of the paired ratio where
 * --against gives one, else of the cell's own time. Undefined until each of them has an interval.
 */
export function widestInterval(run: Run): number | undefined {
  const others = new Map(
    run.against?.cells.filter((cell) => cell.status === 'ok').map((cell) => [cellKey(cell), cell]),
  );
  let widest: number | undefined;
  for (const cell of run.cells) {
    if (cell.status !== 'ok' || cell.samples.length === 0) continue;
    const values = trialValues(cell);
    const other = others.get(cellKey(cell));
    const estimate = other ? pairedRatio(values, trialValues(other)) : geometricMean([...values.values()]);
    const interval = estimate && intervalOf(estimate);
    if (!estimate || !interval) return undefined;
    widest = Math.max(widest ?? 0, (interval.high - interval.low) / 2 / estimate.value);
  }
  return widest;
}
