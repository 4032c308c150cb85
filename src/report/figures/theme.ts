import type { Config } from 'vega-lite';
import { FAMILY } from './fonts.js';

export const INK = '#1f2328';
export const MUTED = '#59636e';
export const GRID = '#e3e6ea';
export const PAPER = '#ffffff';
export const FONT_SIZE = 12;
export const TITLE_SIZE = 14;
export const NOTE_SIZE = 11;

/** Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness. */
export const PALETTE = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#8c8c8c'];

export type Colours = (variant: string) => string;

export function colourAt(index: number): string {
  return PALETTE[index % PALETTE.length] ?? INK;
}

const guide = {
  labelColor: INK,
  labelFontSize: FONT_SIZE,
  titleColor: INK,
  titleFontSize: FONT_SIZE,
  titleFontWeight: 'normal',
} as const;

export const THEME: Config = {
  // Verdana has nearly the same widths, for a viewer that lacks the bundled font.
  font: `${FAMILY}, Verdana, sans-serif`,
  background: PAPER,
  view: { stroke: null },
  axis: { ...guide, gridColor: GRID, domainColor: MUTED, tickColor: MUTED },
  legend: guide,
  title: {
    anchor: 'start',
    color: INK,
    fontSize: TITLE_SIZE,
    subtitleColor: MUTED,
    subtitleFontSize: NOTE_SIZE,
  },
  text: { color: INK, fontSize: FONT_SIZE },
  range: { category: PALETTE },
};
