// What the charts share: their encodings, and the layers of a bar and of its interval.
import { LINE_HEIGHT, type LayerSpec } from './frame.js';
import { axisTitle, clamp, logTicks, TICK_FORMAT, tidy, type Plotted, type Extent } from './scales.js';
import { INK, MUTED } from './theme.js';

type Layer = LayerSpec['layer'][number];
type Datum = Record<string, unknown>;

export const pixels = (field: string) => ({ field, type: 'quantitative', scale: null, axis: null }) as const;
export const OWN_COLOUR = { field: 'colour', type: 'nominal', scale: null } as const;
/** For a text of several lines, which its datum's `dy` centres. */
export const LINES = { lineBreak: '\n', lineHeight: LINE_HEIGHT, dy: { expr: 'datum.dy' } };

/** Writes a field of each datum. */
export function textLayer(field: string, mark: object, values?: object[], encoding: object = {}): Layer {
  const layer = {
    mark: { type: 'text', ...mark },
    encoding: { ...encoding, text: { field, type: 'nominal' } },
  };
  return { ...(values && { data: { values } }), ...layer } as Layer;
}

/** A layer that draws only the data that have a field. One that would be empty is left out, to save time. */
export function only(values: Datum[], field: string, layer: object): Layer[] {
  return values.some((datum) => datum[field])
    ? [{ transform: [{ filter: `datum.${field}` }], ...layer } as Layer]
    : [];
}

/** The axis that values run along. */
export interface ValueAxis {
  channel: 'x' | 'y';
  at: (field: string) => object;
}

/** `length` is in pixels. */
export function valueAxis(
  channel: 'x' | 'y',
  extent: Extent,
  title: string,
  length: number,
  isShown = true,
): ValueAxis {
  const pixelsPerTick = channel === 'x' ? 80 : 45;
  const ticks = Math.max(2, Math.round(length / pixelsPerTick));
  const domain = [extent.min, tidy(extent.max)];
  const scale = extent.log
    ? { type: 'log', domain, nice: false }
    : { type: 'linear', domain, nice: false, zero: false };
  const marks = extent.log ? { values: logTicks(extent, ticks * 2) } : { tickCount: ticks };
  const axis = { format: TICK_FORMAT, labelFlush: false, title: axisTitle(extent, title), ...marks };
  return { channel, at: (field) => ({ field, type: 'quantitative', scale, axis: isShown ? axis : null }) };
}

/** From one field to another. */
function span({ channel, at }: ValueAxis, from: string, to: string): object {
  return { [channel]: at(from), [`${channel}2`]: { field: to } };
}

/** Where an error bar starts and ends, and which of its ends are in the figure. */
export function intervalFields({ low, high }: Omit<Plotted, 'value'>, extent: Extent): Datum {
  if (low === undefined || high === undefined) return {};
  return {
    low: clamp(low, extent),
    end: clamp(high, extent),
    lowCap: low >= extent.min,
    highCap: high <= extent.max,
    highCut: high > extent.max,
  };
}

export function intervalLayers(values: Datum[], axis: ValueAxis, capSize: number, color?: string): Layer[] {
  const { channel, at } = axis;
  const orient = channel === 'x' ? 'vertical' : 'horizontal';
  const cap = { type: 'tick', orient, color, opacity: 1, thickness: 1.2, size: capSize };
  return [
    ...only(values, 'low', {
      mark: { type: 'rule', color, strokeWidth: 1.2 },
      encoding: span(axis, 'low', 'end'),
    }),
    ...only(values, 'lowCap', { mark: cap, encoding: { [channel]: at('low') } }),
    ...only(values, 'highCap', { mark: cap, encoding: { [channel]: at('end') } }),
  ];
}

/** Each bar with its interval, and a line at its base. A time-out is dashed, and an interval that is cut ends in an arrow. */
export function barLayers(values: Datum[], axis: ValueAxis, size: number): Layer[] {
  const isLevel = axis.channel === 'x';
  const bars = (field: string, style: object): Layer[] =>
    only(values, field, {
      mark: { type: 'bar', orient: isLevel ? 'horizontal' : 'vertical', size, ...style },
      encoding: { ...span(axis, 'start', field), color: OWN_COLOUR },
    });
  // Long enough to join that of the next bar.
  const line = { color: MUTED, opacity: 1, thickness: 1, size: size * (isLevel ? 1.45 : 1.12) };
  const arrow = isLevel ? { shape: 'triangle-right', size: 60 } : { shape: 'triangle-up', size: 50 };
  return [
    ...bars('seconds', { fillOpacity: 0.85 }),
    ...only(values, 'base', {
      mark: { type: 'tick', orient: isLevel ? 'vertical' : 'horizontal', ...line },
      encoding: { [axis.channel]: axis.at('base') },
    }),
    ...intervalLayers(values, axis, size / 2, INK),
    ...bars('limit', { fillOpacity: 0.15, stroke: MUTED, strokeDash: [3, 3] }),
    ...only(values, 'highCut', {
      mark: { type: 'point', ...arrow, filled: true, color: INK, opacity: 1 },
      encoding: { [axis.channel]: axis.at('end') },
    }),
  ];
}
