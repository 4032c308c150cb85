import { pairedRatio } from '../../compare/paired.js';
import { intervalOf } from '../../stats/estimate.js';
import { plural } from '../../base/units.js';
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { coresNotes } from './captions.js';
import type { LineChart } from './lines.js';
import { dimensionsOf, labelOf, statusText, type Point } from './points.js';
import { spansWidely } from './scales.js';
import { colourAt, PALETTE, type Colours } from './theme.js';

/** Lines along a numeric axis, and what must be said of them. */
export interface Sweep {
  chart: LineChart;
  points: Point[];
  notes: string[];
}

interface Series {
  name: string;
  colour: string;
  points: Point[];
}

/** The values of an axis, if every point has one and at least two were measured. */
function valuesOf(points: Point[], axis: string): number[] | undefined {
  const values = (some: Point[]): number[] => distinct(some.map(({ cell }) => Number(cell.config[axis])));
  const swept =
    values(points).every((value) => value > 0) && values(points.filter((one) => one.summary)).length > 1;
  return swept ? values(points).sort((a, b) => a - b) : undefined;
}

/** One series for each choice of everything but `axis`, in as many figures as it takes to keep colours apart. */
function seriesAlong(points: Point[], axis: string, variantColour: Colours): Series[][] {
  const others = dimensionsOf(points).varying.filter(({ name }) => name !== axis);
  const all = [...groupBy(points, (point) => labelOf(point, others) || point.named(point.cell.variant))];
  const variants = distinct(points.map(({ cell }) => cell.variant));
  const byVariant =
    all.length === variants.length && distinct(variants.map(variantColour)).length === all.length;
  const perFigure = Math.ceil(all.length / Math.ceil(all.length / PALETTE.length));
  return Array.from({ length: Math.ceil(all.length / perFigure) }, (_, figure) =>
    all.slice(figure * perFigure, (figure + 1) * perFigure).map(([name, own], index) => ({
      name,
      colour: byVariant ? variantColour(own[0]?.cell.variant ?? '') : colourAt(index),
      points: own,
    })),
  );
}

function gapsNote(series: Series[], axis: string): string {
  const gaps = series.flatMap(({ name, points }) =>
    points.flatMap((point) =>
      point.summary ? [] : `${name} at ${axis}=${point.cell.config[axis]}: ${statusText(point)}`,
    ),
  );
  return gaps.length > 0 ? `Not drawn: ${listSome(gaps, 4)}.` : '';
}

/** Time against scale. Both axes are logarithmic over a wide range, so that linear growth is a straight line. */
export function scaleSweeps(points: Point[], variantColour: Colours, log?: boolean): Sweep[] {
  const values = valuesOf(points, 'scale');
  if (!values) return [];
  const wide = spansWidely(values, 10);
  const logY = log ?? (wide || spansWidely(points.flatMap(({ summary }) => summary?.seconds ?? [])));
  return seriesAlong(points, 'scale', variantColour).map((series) => ({
    points: series.flatMap((one) => one.points),
    notes: [gapsNote(series, 'scale')],
    chart: {
      x: { title: points[0]?.named('scale') ?? '', values, log: logY && wide },
      y: { log: logY },
      lines: series.map((one) => ({
        ...one,
        points: one.points.flatMap(({ cell, summary }) =>
          summary
            ? { x: Number(cell.config.scale), value: summary.seconds, low: summary.low, high: summary.high }
            : [],
        ),
      })),
    },
  }));
}

/** Speed-up over the fewest executors measured, paired by trial, beside the ideal. */
export function executorSweeps(points: Point[], variantColour: Colours): Sweep[] {
  const values = valuesOf(points, 'executors');
  if (!values) return [];
  const count = ({ cell }: Point): number => Number(cell.config.executors);
  const fewest = Math.min(...points.filter(({ summary }) => summary).map(count));
  const speedUps = (own: Point[]): LineChart['lines'][number]['points'] => {
    const base = own.find((point) => point.summary && count(point) === fewest);
    return own.flatMap((point) => {
      if (point === base) return { x: fewest, value: 1 };
      const ratio = base && point.summary && pairedRatio(base.cell, point.cell);
      if (!ratio) return [];
      const interval = point.summary?.low !== undefined && intervalOf(ratio);
      return { x: count(point), value: ratio.value, ...interval };
    });
  };
  return seriesAlong(points, 'executors', variantColour).map((series) => ({
    points: series.flatMap((one) => one.points),
    notes: [...coresNotes(points), gapsNote(series, 'executors')],
    chart: {
      x: { title: points[0]?.named('executors') ?? '', values, log: false },
      y: { title: `speed-up over ${plural(fewest, 'executor')}`, log: false },
      lines: series.map((one) => ({ ...one, points: speedUps(one.points) })),
      reference: { name: 'ideal', points: values.map((x) => ({ x, value: x / fewest })) },
    },
  }));
}
