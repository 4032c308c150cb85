import { formatSeconds, present } from '../format.js';
import { timeLimit } from '../sections.js';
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
import { barLayers, intervalFields, LINES, only, textLayer, valueAxis } from './layers.js';
import { statusText, type Point } from './points.js';
import { clamp, extentOf, spansWidely, tidy, type Extent } from './scales.js';
import { GRID, MUTED } from './theme.js';

export interface Bar {
  point: Point;
  /** Bars in a row with the same group stand under one heading. */
  group: string;
  /** The same with no query's title, for where there is little room. */
  shortGroup: string;
  /** The axis whose value `label` is, if it is one. */
  axis: string;
  label: string;
  colour: string;
}

const ROW_PADDING = 9;
const GROUP_GAP = 10;
const LABEL_GAP = 8;
const THICKEST = 28;

interface Placed {
  text: string;
  /** The middle of its row, and of its first line of text, in pixels at the natural height. */
  y: number;
  dy: number;
}

function place(bars: Bar[], width: number): { headings: Placed[]; rows: (Bar & Placed)[]; height: number } {
  const headings: Placed[] = [];
  let height = 0;
  const next = (lines: string[], padding: number): Placed => {
    const size = lines.length * LINE_HEIGHT + padding;
    height += size;
    return { text: lines.join('\n'), y: height - size / 2, dy: ((1 - lines.length) * LINE_HEIGHT) / 2 };
  };
  const rows = bars.map((bar, index) => {
    if (bar.group !== (bars[index - 1]?.group ?? '')) {
      if (index > 0) height += GROUP_GAP;
      if (bar.group) headings.push(next(fitText(bar.group, width - 2 * MARGIN, { bold: true }), 5));
    }
    return { ...bar, ...next(fitText(bar.label, width * 0.38), ROW_PADDING) };
  });
  return { headings, rows, height: height + 4 };
}

/** The bars' times, the extent of their axis, and the frame with a note on intervals that go beyond it. */
type Scaled = { times: number[]; extent: Extent; noted: Frame };

export function scaleOf(bars: Bar[], frame: Frame, log?: boolean): Scaled {
  const estimates = bars.flatMap(({ point: { summary, paired } }) =>
    summary ? { value: summary.seconds, ...(paired ?? summary) } : [],
  );
  const times = estimates.map(({ value }) => value);
  // A base's own bar may be in another figure.
  const bases = bars.flatMap(({ point: { paired } }) => (paired ? { value: paired.base } : []));
  const extent = extentOf([...estimates, ...bases], log ?? spansWidely(times));
  const isCut = estimates.some(({ high = 0 }) => high > extent.max);
  const notes = present(frame.notes, isCut && 'Arrows mark intervals that go further.');
  return { times, extent, noted: { ...frame, notes } };
}

export function datumOf(
  { point, group, label, colour }: Bar,
  extent: Extent,
  format: (seconds: number) => string,
): Record<string, unknown> {
  const { cell, summary, paired, limit } = point;
  const common = { group, label, colour, status: cell.status, start: extent.min };
  if (!summary) return { ...common, limit: limit && clamp(limit, extent), instead: statusText(point) };
  const { seconds } = summary;
  const errorBar = { base: paired && tidy(paired.base), ...intervalFields(paired ?? summary, extent) };
  return { ...common, seconds: tidy(seconds), shown: format(seconds), ...errorBar };
}

/** Horizontal bars, each named and labelled with its time, so that nothing rests on colour alone. */
export function barChart(bars: Bar[], frame: Frame, log?: boolean): LayerSpec {
  const { times, extent, noted } = scaleOf(bars, frame, log);
  const { headings, rows, height } = place(bars, frame.width);
  const left = Math.ceil(
    widest(rows.flatMap((row) => row.text.split('\n'))) + LABEL_GAP + (headings.length > 0 ? 8 : 0),
  );
  const right = widest(times.map(formatSeconds)) + 2 * LABEL_GAP;
  const layout = layOut(noted, { left, right, bottom: AXIS_HEIGHT, height, leastHeight: height * 0.7 });
  const size = Math.min(THICKEST, Math.round(((LINE_HEIGHT + 2) * layout.height) / height));
  const values = rows.map((row) => {
    const { point, text, y, dy } = row;
    const isCramped = point.limit !== undefined && widest([statusText(point)]) > layout.width - 2 * LABEL_GAP;
    const datum = { ...datumOf(row, extent, formatSeconds), text, y, dy };
    return isCramped ? { ...datum, instead: timeLimit(point.run, point.cell) } : datum;
  });
  return {
    ...layout,
    data: { values },
    encoding: {
      y: { field: 'y', type: 'quantitative', scale: { domain: [height, 0], nice: false }, axis: null },
    },
    layer: [
      ...barLayers(values, valueAxis('x', extent, frame.unit, layout.width, times.length > 0), size),
      // In a column of their own: beside an interval, a time would read as that interval's end.
      ...only(values, 'seconds', textLayer('shown', { align: 'right', x: layout.width + right })),
      {
        data: { values: [{ y: height, top: 0 }] },
        mark: { type: 'rule', color: GRID, x: layout.width + LABEL_GAP },
        encoding: { y2: { field: 'top' } },
      },
      ...only(values, 'instead', textLayer('instead', { align: 'left', x: LABEL_GAP - 2, color: MUTED })),
      textLayer('text', { align: 'right', x: -LABEL_GAP, ...LINES }),
      textLayer('text', { align: 'left', x: -left, fontWeight: 'bold', ...LINES }, headings),
    ],
  };
}
