// What a view says and a writer sets. Every text here is plain, and only a writer escapes it.
import type { TextTable, Tone } from './content/table.js';

/** A heading, with all that stands under it. */
export interface Heading {
  kind: 'heading';
  title: string;
  blocks: Block[];
  /** A few words beside the title. */
  aside?: string;
  /** What a `link` names. */
  id?: string;
  tone?: Tone;
  /** In Markdown, where the page around it is someone else's. */
  level?: number;
  /** On a page, the reader can fold it away. */
  fold?: 'open' | 'closed';
}

export interface Paragraph {
  kind: 'paragraph';
  text: string;
  style?: Tone | 'headline' | 'note' | 'caution';
}

export interface Item {
  /** What it is about. */
  terms?: string[];
  text?: string;
  tone?: Tone;
  link?: string;
  under?: Blocks;
}

export interface List {
  kind: 'list';
  items: Item[];
  /** Names and their values, in two columns. */
  isFacts?: boolean;
}

export interface TableBlock extends TextTable {
  kind: 'table';
  /** They stay with the table wherever it goes. */
  notes?: Paragraph[];
  /** In LaTeX it is a file that may be used alone, so it also says what the report around it would. */
  file?: { name: string; title?: string; context: string };
  /** Where a terminal is too narrow: cut the last column, or give the first a line of its own. */
  overflow?: 'cut' | 'fold';
  /** It has so many columns that a page sets it small. */
  isDense?: boolean;
}

export interface CodeBlock {
  kind: 'code';
  text: string;
  language?: string;
  keepsColumns?: boolean;
}

export interface FigureBlock {
  kind: 'figure';
  description: string;
  svg: string;
  /** Of its file, from the document's folder. */
  path?: string;
}

/** What a page draws to fit its screen. Values along an axis are seconds. */
export type Shape =
  | { shape: 'dots'; rows: { label: string; centre?: number; dots: Dot[] }[] }
  | { shape: 'shares'; names: string[]; rows: { label: string; shares: number[] }[] }
  | { shape: 'spans'; end: number; rows: { label: string; title: string; from: number; to: number }[] }
  | { shape: 'bars'; rows: { label: string; link?: string; about: string; text: string; value: number }[] }
  | { shape: 'tree'; figures: TextTable; lines: { branch: string; label: string }[]; leftOut: number }
  | { shape: 'plans'; plans: { names: string; text: string }[]; isOpen: boolean };

export interface Dot {
  value: number;
  trial: number;
  title: string;
  isFlagged: boolean;
}

/** A writer that cannot draw it sets `otherwise`, which has the same facts. */
export type Drawing = { kind: 'drawing'; otherwise: Blocks } & Shape;

export type Block = Heading | Paragraph | List | TableBlock | CodeBlock | FigureBlock | Drawing;

/** What is absent is left out. So is whatever the functions below would make empty. */
export type Blocks = Block | false | '' | undefined | Blocks[];

export interface Document {
  title?: string;
  content: Blocks;
}

export function blocksOf(content: Blocks): Block[] {
  if (!content) return [];
  return Array.isArray(content) ? content.flatMap(blocksOf) : [content];
}

export function heading(title: string, content: Blocks, options: Partial<Heading> = {}): Blocks {
  const blocks = blocksOf(content);
  return blocks.length > 0 && { kind: 'heading', title, blocks, ...options };
}

export function fold(title: string, content: Blocks, isOpen = true, options: Partial<Heading> = {}): Blocks {
  return heading(title, content, { ...options, fold: isOpen ? 'open' : 'closed' });
}

/** One for each text. */
export function paragraphs(texts: string | string[] | undefined, style?: Paragraph['style']): Paragraph[] {
  return [texts].flat().flatMap((text) => (text ? { kind: 'paragraph', text, style } : []));
}

export function list(items: (Item | string)[]): Blocks {
  const all = items.map((item) => (typeof item === 'string' ? { text: item } : item));
  return all.length > 0 && { kind: 'list', items: all };
}

export function facts(all: [name: string, value: string, tone?: Tone][]): Blocks {
  return {
    kind: 'list',
    isFacts: true,
    items: all.map(([name, text, tone]) => ({ terms: [name], text, tone })),
  };
}

export function table(text: TextTable, options: Partial<TableBlock> = {}): Blocks {
  return text.rows.length > 0 ? { kind: 'table', ...text, ...options } : options.notes;
}

export function code(text: string | undefined, options: Partial<CodeBlock> = {}): Blocks {
  return text && { kind: 'code', text, ...options };
}

export function drawing(shape: Shape, otherwise: Blocks): Blocks {
  return blocksOf(otherwise).length > 0 && { kind: 'drawing', otherwise, ...shape };
}
