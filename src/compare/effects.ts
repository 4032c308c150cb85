// What each axis of a sweep does, over all choices of the other axes.
import { distinct } from '../base/lists.js';
import { alikeBut } from '../results/cells.js';
import type { Cell } from '../results/types.js';
import type { Estimate } from '../stats/estimate.js';
import { withRatios } from './paired.js';
import { totalRatio } from './totals.js';

export interface Effect {
  axis: string;
  value: string;
  /** The axis's first value. */
  over: string;
  /** The geometric mean over the pairs of cells that differ in this alone. */
  ratio: Estimate;
  /** The least and the most of those pairs' ratios. */
  range: [number, number];
}

/** `cells` answer one question, and are ok. `axes` has the values in their order. Empty unless several axes vary. */
export function effectsOf(cells: Cell[], axes: Record<string, string[]>): Effect[] {
  const valuesOf = (axis: string): string[] =>
    (axes[axis] ?? []).filter((value) => cells.some(({ config }) => config[axis] === value));
  const varied = distinct(cells.flatMap(({ config }) => Object.keys(config))).filter(
    (axis) => valuesOf(axis).length > 1,
  );
  if (varied.length < 2) return [];
  return varied.flatMap((axis) => {
    const [over = '', ...values] = valuesOf(axis);
    const alike = alikeBut(cells, axis);
    return values.flatMap((value) => {
      const pairs = alike.flatMap((same) => {
        const [next, base] = [value, over].map((one) => same.find(({ config }) => config[axis] === one));
        return next && base ? { next, base } : [];
      });
      const parts = withRatios(pairs);
      const each = parts.map(({ ratio }) => ratio.value);
      if (parts.length === 0) return [];
      const range: Effect['range'] = [Math.min(...each), Math.max(...each)];
      return { axis, value, over, ratio: totalRatio(parts, 'paired'), range };
    });
  });
}
