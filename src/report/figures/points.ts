import { shownSummaries } from '../../compare/drift.js';
import type { Summary } from '../../compare/summary.js';
import type { Cell, Run } from '../../results/types.js';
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

/** A cell of some run, as a figure draws it. */
export interface Point extends LabelledRun {
  cell: Cell;
  /** Only of a cell that worked. */
  summary?: Summary;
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
  return runs.flatMap(({ run, label }) => {
    const summaries = shownSummaries(run);
    return run.cells.map((cell) => {
      const whole = summaries.get(cell);
      const summary = intervals ? whole : whole && { seconds: whole.seconds, trials: whole.trials };
      const limit = cell.status === 'timeout' && time === 'query' ? limitSeconds(run, cell) : undefined;
      return { run, label, cell, summary, limit, named };
    });
  });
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
  if (cell.status === 'ok') return 'no time recorded';
  if (limit === undefined) return cell.status;
  return `${timeLimit(run, cell)} (${cell.cancelled ? 'cancelled' : 'timeout'})`;
}
