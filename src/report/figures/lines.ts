import { distinct } from '../../base/lists.js';
import {
  AXIS_HEIGHT,
  fitText,
  layOut,
  LINE_HEIGHT,
  MARGIN,
  widest,
  type Frame,
  type LayerSpec,
} from './frame.js';
import { intervalFields, intervalLayers, only, valueAxis } from './layers.js';
import { extentOf, TICK_FORMAT, tidy, type Plotted } from './scales.js';
import { MUTED } from './theme.js';

export interface Line {
  name: string;
  colour: string;
  points: (Plotted & { x: number })[];
}

export interface LineChart {
  lines: Line[];
  /** A dashed line to judge the others by. */
  reference?: { name: string; points: Line['points'] };
  x: { title: string; values: number[]; log: boolean };
  /** With no title, it is a time. */
  y: { title?: string; log: boolean };
}

const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'triangle-down', 'cross', 'triangle-right'];
const Y_AXIS_WIDTH = 58;
const SYMBOL_WIDTH = 34;
const LEGEND_GAP = 10;

function legendOf(all: Line[], width: number): { labels: string[]; columns: number; height: number } {
  const wrapped = all.map(({ name }) => fitText(name, width - SYMBOL_WIDTH));
  const columns = Math.max(1, Math.floor(width / (widest(wrapped.flat()) + SYMBOL_WIDTH)));
  const tallest = Math.max(...wrapped.map((lines) => lines.length));
  const height = Math.ceil(all.length / columns) * (tallest * LINE_HEIGHT + 4);
  return { labels: wrapped.map((lines) => lines.join('\n')), columns, height };
}

/** Lines with error bars. Each has its own shape as well as its own colour. */
export function lineChart({ lines, reference, x, y }: LineChart, frame: Frame): LayerSpec {
  const all = reference ? [...lines, { ...reference, colour: MUTED }] : lines;
  const points = all.flatMap((line) => line.points);
  const extent = extentOf(points, y.log);
  const legend = legendOf(all, frame.width - 2 * MARGIN);
  const layout = layOut(frame, {
    left: Y_AXIS_WIDTH,
    right: 8,
    bottom: AXIS_HEIGHT + LEGEND_GAP + legend.height,
    height: Math.round(frame.width * 0.45),
    leastHeight: 60,
  });
  const values = all.flatMap((line, series) =>
    line.points.map(({ x, value, low, high }) => ({
      series,
      name: line.name,
      ...(series < lines.length ? { measured: true } : { reference: true }),
      x,
      value: tidy(value),
      ...intervalFields({ low, high }, extent),
    })),
  );
  const axis = valueAxis('y', extent, y.title ?? frame.unit, layout.height);
  const encoding = { y: axis.at('value') };
  const bySeries = (range: string[]) =>
    ({
      field: 'series',
      type: 'nominal',
      scale: { domain: all.map((_, index) => index), range },
      legend: {
        title: null,
        orient: 'none',
        direction: 'horizontal',
        columns: legend.columns,
        legendX: -Y_AXIS_WIDTH,
        legendY: layout.height + AXIS_HEIGHT + LEGEND_GAP,
        labelLimit: 0,
        labelExpr: 'split(labels[datum.value], "\\n")',
        symbolOpacity: 1,
      },
    }) as const;
  const shapes = [...SHAPES.slice(0, lines.length), 'M-1.4,-.15h1v.3h-1zM.4,-.15h1v.3h-1z'];
  return {
    ...layout,
    params: [{ name: 'labels', value: legend.labels }],
    data: { values },
    encoding: {
      x: {
        field: 'x',
        type: 'quantitative',
        scale: {
          type: x.log ? 'log' : 'linear',
          domain: [Math.min(...x.values), Math.max(...x.values)],
          nice: false,
          zero: false,
          padding: 18,
        },
        axis: {
          title: x.title + (x.log ? ' (log scale)' : ''),
          values: distinct(x.values),
          format: TICK_FORMAT,
          labelOverlap: 'greedy',
          labelSeparation: 4,
          labelFlush: false,
        },
      },
      color: bySeries(all.map((line) => line.colour)),
    },
    layer: [
      ...only(values, 'reference', {
        mark: { type: 'line', strokeWidth: 1.5, strokeDash: [6, 4] },
        encoding,
      }),
      ...only(values, 'measured', { mark: { type: 'line', strokeWidth: 2 }, encoding }),
      ...intervalLayers(values, axis, 8),
      ...only(values, 'measured', {
        mark: { type: 'point', filled: true, opacity: 1, size: 70 },
        encoding: { ...encoding, shape: bySeries(shapes) },
      }),
    ],
  };
}
