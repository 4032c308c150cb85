import type { TopLevelSpec } from 'vega-lite';
import { InputError } from '../../base/errors.js';
import { oneLine } from '../escape.js';
import { present } from '../format.js';
import { wrap } from '../wrap.js';
import { textWidth } from './fonts.js';
import { FONT_SIZE, NOTE_SIZE, TITLE_SIZE } from './theme.js';

export type LayerSpec = Extract<TopLevelSpec, { layer: unknown }>;

export const DEFAULT_WIDTH = 540;
export const MARGIN = 12;
export const LINE_HEIGHT = FONT_SIZE + 2;
/** The room for an x axis with its title. */
export const AXIS_HEIGHT = 38;

const TITLE_GAP = 12;
const SMALLEST_PLOT = 60;

/** The words above a figure, and its outer size in pixels. */
export interface Frame {
  title: string;
  notes: string[];
  /** In place of the notes, which then only describe the figure. */
  subtitle?: string;
  /** The title of the time axis. */
  unit: string;
  /** The end of `unit` that an axis with another unit must keep: " (synthetic)". */
  unitNote?: string;
  width: number;
  /** Left out, it follows the content. */
  height?: number;
}

/** The room that a figure needs around its plot, and the plot's height when the frame does not set it. */
export interface Room {
  left: number;
  right: number;
  bottom: number;
  height: number;
  leastHeight: number;
}

export function widest(texts: string[], size = FONT_SIZE): number {
  return Math.max(0, ...texts.map((text) => textWidth(text, size)));
}

/** At most `most` lines. A longer text loses its middle, since labels tend to differ at their ends. */
export function fitText(
  text: string,
  width: number,
  { size = FONT_SIZE, bold = false, most = 3 } = {},
): string[] {
  const lines = wrap(oneLine(text), width, (line) => textWidth(line, size, bold));
  if (lines.length <= most) return lines;
  const cut = `${[...(lines[most - 2] ?? '')].slice(0, -2).join('')}…`;
  return [...lines.slice(0, most - 2), cut, ...lines.slice(-1)];
}

type Layout = Omit<LayerSpec, 'layer'> & { width: number; height: number };

/** Lays a figure out by hand: Vega's own fitting neither wraps text nor keeps to an exact size. */
export function layOut(frame: Frame, room: Room): Layout {
  const inner = frame.width - 2 * MARGIN;
  const title = frame.title ? fitText(frame.title, inner, { size: TITLE_SIZE, bold: true }) : [];
  const subtitle = frame.subtitle ?? frame.notes.filter(Boolean).join(' ');
  const notes = subtitle ? fitText(subtitle, inner, { size: NOTE_SIZE, most: 12 }) : [];
  const gap = title.length + notes.length > 0 ? TITLE_GAP : 0;
  const top = MARGIN + title.length * (TITLE_SIZE + 3) + notes.length * (NOTE_SIZE + 3) + gap;
  const padding = {
    top,
    left: Math.ceil(MARGIN + room.left),
    right: Math.ceil(MARGIN + room.right),
    bottom: Math.ceil(MARGIN + room.bottom),
  };
  const width = frame.width - padding.left - padding.right;
  const height = frame.height === undefined ? room.height : frame.height - top - padding.bottom;
  if (width < SMALLEST_PLOT || height < room.leastHeight) {
    const least = Math.ceil(room.leastHeight + top + padding.bottom);
    throw new InputError(
      `the figure does not fit in that --size: ${width < SMALLEST_PLOT ? 'it is too narrow' : `it needs a height of ${least} pixels`}`,
      'Give a larger size or only a width, or draw less with --query and --variant.',
    );
  }
  // Vega keeps room for an empty subtitle, which would push the title out of the figure.
  const under = notes.length > 0 && {
    subtitle: notes,
    subtitleLineHeight: NOTE_SIZE + 3,
    subtitlePadding: 5,
  };
  const words =
    title.length > 0
      ? { text: title, lineHeight: TITLE_SIZE + 3, ...under }
      : { text: notes, lineHeight: NOTE_SIZE + 3, fontSize: NOTE_SIZE, fontWeight: 'normal' as const };
  return {
    description: oneLine(present(frame.title.replace(/(?<=[^.!?])$/, '.'), frame.notes).join(' ')),
    width,
    height,
    padding,
    autosize: 'none',
    config: { aria: false },
    title: { ...words, frame: 'group', dx: MARGIN - padding.left, offset: TITLE_GAP },
  };
}
