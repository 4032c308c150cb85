// One mark for each query of a long suite, sorted, in columns so that a hundred fit a page.
import type { TopLevelSpec } from 'vega-lite';
import { fitText, layOut, widest, type Frame } from './frame.js';
import { OWN_COLOUR, pixels, textLayer } from './layers.js';
import { tidy } from './scales.js';
import { GRID, INK, MUTED, NOTE_SIZE } from './theme.js';

export interface Ranked {
  label: string;
  value: number;
  low?: number;
  high?: number;
  /** The value as it is written beside its mark. */
  text: string;
  colour: string;
}

const ROW = 14;
const MOST_ROWS = 52;
const AXIS = 34;
const GAP = 8;
/** Wide, so that a value is not read with the label that follows it. */
const GUTTER = 44;
const TICKS = [0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10, 100, 1000, 10_000];
const CLOSE_TICKS = [0.5, 0.8, 1, 1.25, 1.5, 2];

/** More than this go on in another figure. */
export const MOST_RANKED = 2 * MOST_ROWS;

/** The axis is logarithmic. With `origin`, a bar leads from there to each value. */
export function rankedChart(marks: Ranked[], frame: Frame, origin?: number): TopLevelSpec {
  const columns = Math.ceil(marks.length / MOST_ROWS);
  const rows = Math.ceil(marks.length / columns);
  const [height, leastHeight] = [rows * ROW + AXIS, rows * NOTE_SIZE + AXIS];
  const outer = layOut(frame, { left: 0, right: 0, bottom: 0, height, leastHeight });
  const step = (outer.height - AXIS) / rows;
  const share = (outer.width + GUTTER) / columns;
  const labels = marks.map(({ label }) => fitText(label, share / 3, { size: NOTE_SIZE, most: 2 }).join(''));
  const texts = marks.map(({ text }) => text);
  const [left, right] = [widest(labels, NOTE_SIZE) + GAP, widest(texts, NOTE_SIZE) + GAP + GUTTER];

  // An interval is cut where it would flatten the rest.
  const values = [...marks.map(({ value }) => value), ...(origin === undefined ? [] : [origin])];
  const ends = marks.flatMap(({ value, low = value, high = value }) => [low, high]);
  const min = Math.max(Math.min(...values) / 1.5, Math.min(...values, ...ends) / 1.05);
  const max = Math.min(Math.max(...values) * 1.5, Math.max(...values, ...ends) * 1.05);
  const xOf = (value: number, column: number): number => {
    const along = Math.log(Math.min(max, Math.max(min, value)) / min) / Math.log(max / min);
    return tidy(column * share + left + along * (share - left - right));
  };

  const placed = marks.map(({ value, low, high, text, colour }, at) => {
    const column = Math.floor(at / rows);
    const places = {
      labelAt: tidy(column * share + left - GAP),
      textAt: tidy((column + 1) * share - GUTTER),
    };
    const along = (one = value): number => xOf(one, column);
    const mark = { from: along(origin), x: along(value), low: along(low), high: along(high) };
    const y = tidy(((at % rows) + 0.5) * step);
    return { label: labels[at], text, colour, y, ...places, ...mark };
  });
  const inRange = (origin !== undefined && max / min < 3 ? CLOSE_TICKS : TICKS).filter(
    (tick) => tick >= min && tick <= max,
  );
  const ticks =
    inRange.length > 1 || origin !== undefined
      ? inRange
      : values.slice(0, 1).map((value) => Number(value.toPrecision(2)));
  const bottom = rows * step;
  const guides = Array.from({ length: columns }, (_, column) =>
    ticks.map((tick) => ({
      x: xOf(tick, column),
      text: String(tick),
      colour: tick === origin ? MUTED : GRID,
    })),
  ).flat();

  const [x, y, color] = [pixels('x'), pixels('y'), OWN_COLOUR];
  const between = (from: string, to: string): object => ({ x: pixels(from), x2: { field: to }, y });
  const words = { fontSize: NOTE_SIZE };
  return {
    ...outer,
    data: { values: placed },
    layer: [
      { data: { values: guides }, mark: { type: 'rule', y: 0, y2: bottom }, encoding: { x, color } },
      textLayer('text', { ...words, y: bottom + 9 }, guides, { x }),
      textLayer('unit', { ...words, x: outer.width / 2, y: bottom + AXIS - 8 }, [{ unit: frame.unit }]),
      origin === undefined
        ? { mark: { type: 'circle', size: 45, opacity: 1 }, encoding: { x, y, color } }
        : { mark: { type: 'rule', strokeWidth: step * 0.7 }, encoding: { ...between('from', 'x'), color } },
      { mark: { type: 'rule', color: INK }, encoding: between('low', 'high') },
      textLayer('label', { ...words, align: 'right' }, placed, { x: pixels('labelAt'), y }),
      textLayer('text', { ...words, align: 'right' }, placed, { x: pixels('textAt'), y }),
    ],
  };
}
