import { distinct, groupBy } from '../../base/lists.js';
import { formatNumber } from '../format.js';
import { datumOf, scaleOf, type Bar } from './bars.js';
import { textWidth } from './fonts.js';
import { fitText, layOut, LINE_HEIGHT, MARGIN, widest, type Frame, type LayerSpec } from './frame.js';
import { barLayers, LINES, only, OWN_COLOUR, pixels, textLayer, valueAxis } from './layers.js';
import { axisTitle } from './scales.js';
import { FONT_SIZE, INK, MUTED } from './theme.js';

const AXIS_WIDTH = 50;
const VALUE_SIZE = 10;
/** In bars. */
const GROUP_GAP = 0.6;
const WIDEST_BAR = 56;
const LONGEST_TURNED = 130;
const KEY_WIDTH = 16;
const KEY_GAP = 14;

const plotWidth = (width: number): number => width - 2 * MARGIN - AXIS_WIDTH;
const groupsIn = (bars: Bar[]): number => distinct(bars.map(({ shortGroup }) => shortGroup)).length;
const gapOf = (bars: Bar[]): number => (groupsIn(bars) > 1 ? GROUP_GAP : 0);
const slotsOf = (bars: Bar[]): number => bars.length + gapOf(bars) * groupsIn(bars);

/** Whether each bar has room for its value. */
export function fitsVertically(bars: Bar[], width: number): boolean {
  return plotWidth(width) / slotsOf(bars) >= VALUE_SIZE;
}

/** The names under the axis. They are turned on their side sooner than have a word broken. */
function namesUnder(names: { text: string; x: number; room: number }[]) {
  const turned = names.some(
    ({ text, room }) =>
      widest(text.split(/(?<=[-_.=,/ ])/)) > room || fitText(text, room, { most: 4 }).length > 3,
  );
  const values = names.map(({ text, x, room }) => {
    const most = turned ? Math.max(2, Math.floor(room / LINE_HEIGHT)) : 3;
    const length = turned && room < 2 * LINE_HEIGHT ? Infinity : turned ? LONGEST_TURNED : room;
    const lines = fitText(text, length, { most });
    return { x, text: lines.join('\n'), dy: turned ? ((1 - lines.length) * LINE_HEIGHT) / 2 : 0 };
  });
  const lines = values.map(({ text }) => text.split('\n'));
  const height = turned ? widest(lines.flat()) : Math.max(...lines.map((own) => own.length)) * LINE_HEIGHT;
  return { turned, values, height };
}

/** A key for each colour, in the order of the bars, flowing over as many lines as it needs. */
function keysOf(bars: Bar[], width: number): { text: string; colour: string; x: number; y: number }[] {
  let [x, y] = [0, 0];
  return [...groupBy(bars, ({ label }) => label)].map(([label, [bar]]) => {
    const text = fitText(label, width - KEY_WIDTH, { most: 2 }).join(' ');
    const size = KEY_WIDTH + textWidth(text, FONT_SIZE);
    if (x > 0 && x + size > width) [x, y] = [0, y + LINE_HEIGHT + 2];
    const key = { text, colour: bar?.colour ?? INK, x, y };
    x += size + KEY_GAP;
    return key;
  });
}

/** Upright bars in groups, with a key. Where colours would not tell bars apart, each is named instead. */
export function verticalChart(bars: Bar[], frame: Frame, log?: boolean): LayerSpec {
  const { times, extent, noted } = scaleOf(bars, frame, log);
  const step = plotWidth(frame.width) / slotsOf(bars);
  let next = 0;
  const groups = [...groupBy(bars, ({ shortGroup }) => shortGroup)].map(([text, own]) => {
    const room = (own.length + gapOf(bars)) * step;
    const placed = own.map((bar, at) => ({ ...bar, x: next + (gapOf(bars) / 2 + at + 0.5) * step }));
    next += room;
    return { text, x: next - room / 2, room: room - 4, bars: placed };
  });
  const placed = groups.flatMap((group) => group.bars);
  const count = (of: (bar: Bar) => string): number => distinct(bars.map(of)).length;
  const pairs = count(({ label, colour }) => colour + label);
  const keyed =
    groups.length > 1 && pairs === count(({ colour }) => colour) && pairs === count(({ label }) => label);
  const nameOf = ({ label, shortGroup }: Bar): string =>
    groups.length > 1 ? `${shortGroup} ${label}` : label;
  const each = placed.map((bar) => ({ x: bar.x, room: step - 2, text: nameOf(bar) }));
  const names = namesUnder(keyed ? groups : each);
  const keys = keyed ? keysOf(bars, frame.width - 2 * MARGIN) : [];
  const values = placed.map((bar) => ({ ...datumOf(bar, extent, formatNumber), x: bar.x }));
  const valueWidth = widest(times.map(formatNumber), VALUE_SIZE);
  const turnValues = valueWidth > step - 3;
  const namesTop = (turnValues ? valueWidth : VALUE_SIZE) + 10;
  const keysTop = namesTop + names.height + 12;
  const titleWidth = textWidth(axisTitle(extent, frame.unit), FONT_SIZE);
  const layout = layOut(noted, {
    left: AXIS_WIDTH,
    right: 0,
    bottom: keys.length > 0 ? keysTop + (keys.at(-1)?.y ?? 0) + 4 : namesTop + names.height,
    height: Math.round(Math.max(150, frame.width * 0.42, Math.min(titleWidth, 300))),
    leastHeight: 60,
  });
  const axis = valueAxis('y', extent, frame.unit, layout.height, times.length > 0);
  const upwards = { angle: 270, align: 'left', baseline: 'middle' };
  const under = (top: number, isTurned: boolean): object => ({
    y: layout.height + top,
    ...(isTurned ? { ...upwards, align: 'right' } : { baseline: 'top' }),
  });
  const status = { fontSize: VALUE_SIZE, color: MUTED, y: layout.height - 4, ...upwards };
  const keyData = keys.map((key) => ({
    ...key,
    x: key.x - AXIS_WIDTH + 5,
    row: layout.height + keysTop + key.y,
  }));
  return {
    ...layout,
    data: { values },
    encoding: { x: pixels('x') },
    layer: [
      ...barLayers(values, axis, Math.min(WIDEST_BAR, step * 0.9)),
      // Under the axis: on top of an interval, a time would read as that interval's end.
      ...only(values, 'seconds', textLayer('shown', { fontSize: VALUE_SIZE, ...under(5, turnValues) })),
      ...only(values, 'instead', textLayer('instead', status)),
      textLayer('text', { ...LINES, ...under(namesTop, names.turned) }, names.values),
      {
        data: { values: keyData },
        mark: { type: 'square', size: 110, opacity: 0.85, y: { expr: 'datum.row' } },
        encoding: { color: OWN_COLOUR },
      },
      textLayer('text', { align: 'left', dx: KEY_WIDTH - 5, y: { expr: 'datum.row' } }, keyData),
    ],
  };
}
