import { baseOf, rankRun, shownRatio } from '../../compare/rank.js';
import { summaryIfOk, type Summary } from '../../compare/summary.js';
import { whyUntimed } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import type { Interval } from '../../stats/estimate.js';
import { shortAxes } from '../content/sweep.js';
import { oneLine } from '../escape.js';
import { distinct } from '../../base/lists.js';
import { limitSeconds, timeLimit } from '../sections.js';
import type { Time } from './time.js';

export interface LabelledRun {
  run: Run;
  /** Tells it from the other runs in a figure. */
  label: string;
}

/** The time of the cell that a query's ratios are against, and a ratio's interval multiplied by that time. */
export type PairedInterval = { base: number } & Partial<Interval>;

/** A cell of some run, as a figure draws it. */
export interface Point extends LabelledRun {
  cell: Cell;
  /** Only of a cell that worked. */
  summary?: Summary;
  /** A bar shows this in place of its time's interval. */
  paired?: PairedInterval;
  /** Of a cell that timed out, where the figure shows the time that was limited. */
  limit?: number;
  /** The text to show for a query, variant, axis, value or run. */
  named: (name: string) => string;
}

/** Something that tells points apart: an axis, the variant or the run. It gives a point's value as a label. */
export interface Dimension {
  name: string;
  of: (point: Point) => string;
}

export function pointsOf(
  runs: LabelledRun[],
  named: Point['named'],
  intervals: boolean,
  time: Time = 'query',
): Point[] {
  return runs.flatMap(({ run, label }) =>
    run.cells.map((cell) => {
      const whole = summaryIfOk(cell);
      const summary = intervals ? whole : whole && { seconds: whole.seconds, trials: whole.trials };
      const limit = cell.status === 'timeout' && time === 'query' ? limitSeconds(run, cell) : undefined;
      return { run, label, cell, summary, limit, named };
    }),
  );
}

/** For the points of one run. An interval then clears its base exactly when that of the table's ratio excludes 1. */
export function withPairedIntervals(run: Run, points: Point[]): Point[] {
  const drawn = new Set(points.map(({ cell }) => cell));
  // Where the table's base is left out of the figure, the cells that are drawn get a base among themselves.
  const rankings = [...rankRun({ ...run, cells: [...drawn] }), ...rankRun(run)];
  const paired = new Map<Cell, PairedInterval>();
  for (const ranking of rankings) {
    const base = baseOf(ranking);
    const ratios = ranking.ranked.flatMap((one) =>
      drawn.has(one.cell) ? { cell: one.cell, ...shownRatio(one).ratio } : [],
    );
    if (!base || !drawn.has(base.cell) || ratios.every(({ low }) => low === undefined)) continue;
    const { seconds } = base.summary;
    for (const { cell, low, high } of ratios)
      paired.set(cell, { base: seconds, low: low && low * seconds, high: high && high * seconds });
  }
  return points.map((point) => ({ ...point, paired: paired.get(point.cell) }));
}

/** Outermost first: axes, then the variant, then the run. */
export function dimensionsOf(points: Point[]): { varying: Dimension[]; constant: Dimension[] } {
  const axes = distinct(points.flatMap(({ cell }) => Object.keys(cell.config)));
  const short = shortAxes(axes);
  const all: Dimension[] = [
    ...axes.map((name) => ({
      name,
      of: ({ cell, named }: Point) =>
        name in cell.config
          ? `${named(name) === name ? (short.get(name) ?? name) : named(name)}=${named(cell.config[name] ?? '')}`
          : '',
    })),
    { name: 'variant', of: ({ cell, named }) => named(cell.variant) },
    { name: 'run', of: ({ label, named }) => named(label) },
  ];
  const varying = all.filter(({ of }) => distinct(points.map(of)).length > 1);
  return { varying, constant: all.filter((dimension) => !varying.includes(dimension)) };
}

export function labelOf(point: Point, dimensions: Dimension[]): string {
  const values = dimensions.map(({ of }) => of(point)).filter(Boolean);
  return oneLine(values.join(', '));
}

/** What stands in place of a time. */
export function statusText({ run, cell, limit }: Point): string {
  if (cell.status === 'ok') return cell.identical ? whyUntimed(cell) : 'no time recorded';
  if (limit === undefined) return cell.status;
  return `${timeLimit(run, cell)} (${cell.cancelled ? 'cancelled' : 'timeout'})`;
}
