import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { shortened } from '../../eventlog/wording.js';
import { alignColumns, tableLines } from '../columns.js';
import type { TextTable, Tone } from '../content/table.js';
import {
  blocksOf,
  type Block,
  type Blocks,
  type Document,
  type Item,
  type Heading,
  type TableBlock,
} from '../document.js';
import { oneLine, printable } from '../escape.js';
import { wrap } from '../wrap.js';

export interface TerminalOptions {
  colour?: boolean;
  /** Without it no line is wrapped. */
  width?: number;
}

type Paint = (text: string) => string;
export type Screen = Record<Tone | 'bold', Paint> & {
  width: number;
  paragraph: (text: string, indent: number, paint?: Paint) => string[];
};

/** A table's last column is cut to fit, but not below this. */
const LEAST_LAST_COLUMN = 60;

export function createScreen({ colour = false, width: columns }: TerminalOptions): Screen {
  const { green, dim, yellow, red, bold } = picocolors.createColors(colour);
  const width = columns ? Math.max(columns, 40) : Infinity;
  return {
    ...{ good: green, plain: String, quiet: dim, warn: yellow, bad: red, bold },
    width,
    paragraph: (text, indent, paint = String) =>
      printable(text)
        .split('\n')
        .flatMap((line) => wrap(line, width - indent, stringWidth))
        .map((line) => ' '.repeat(indent) + paint(line)),
  };
}

/** For rows of data, lines of code and paths, which wrapping would spoil. */
export function verbatim(text: string, indent: number): string {
  return printable(text).replace(/^/gm, ' '.repeat(indent));
}

function cutToFit({ columns, rows }: TextTable, width: number): TextTable {
  const [head = ''] = tableLines({ columns, rows: rows.map((row) => row.slice(0, -1)) });
  const room = Math.max(LEAST_LAST_COLUMN, width - head.lastIndexOf(columns.at(-1)?.name ?? ''));
  return { columns, rows: rows.map((row) => row.with(-1, shortened(row.at(-1) ?? '', room))) };
}

function tableRows(table: TableBlock, indent: number, screen: Screen): string[] {
  const { columns, rows, overflow, tones, details } = table;
  let lines = tableLines(overflow === 'cut' ? cutToFit(table, Math.min(screen.width, 200) - indent) : table);
  const isFolded = overflow === 'fold' && lines.some((line) => indent + stringWidth(line) > screen.width);
  if (isFolded)
    lines = tableLines({ columns: columns.with(0, { name: ' ' }), rows: rows.map((row) => row.with(0, '')) });
  const set = (line: string | undefined = '', paint: Paint): string[] =>
    overflow ? [' '.repeat(indent) + paint(line)] : screen.paragraph(line, indent, paint);
  return [
    ...set(lines[0], screen.quiet),
    ...rows.flatMap(([name = ''], at) => [
      ...(isFolded ? screen.paragraph(oneLine(name), indent) : []),
      ...set(lines[at + 1], screen[tones?.[at] ?? 'plain']),
      ...(details?.rows[at] ?? []).flatMap((text) =>
        screen.paragraph(oneLine(text), indent + 4, screen.quiet),
      ),
    ]),
    ...(table.notes ?? []).flatMap((note) => blockLines(note, indent, screen)),
  ];
}

function itemLines(item: Item, indent: number, screen: Screen): string[] {
  const { terms = [], text, tone = 'plain', under } = item;
  // A sentence that wraps is indented, so that the next one stands out.
  const sentence = text
    ? wrap(oneLine([...terms, text].join(': ')), screen.width - indent - 2, stringWidth)
    : [];
  return [
    ...(text ? [] : terms.flatMap((term) => screen.paragraph(term, indent))),
    ...sentence.map((line, at) => ' '.repeat(at > 0 ? indent + 2 : indent) + screen[tone](line)),
    ...blocksOf(under).flatMap((block) =>
      blockLines(block, indent + (block.kind === 'code' ? 4 : 2), screen),
    ),
  ];
}

function sectionLines({ title, aside, tone, blocks }: Heading, indent: number, screen: Screen): string[] {
  const paint = (line: string): string => (indent > 0 ? String : screen.bold)(screen[tone ?? 'plain'](line));
  return [
    ...screen.paragraph(oneLine(aside ? `${title}  ${aside}` : title), indent, paint),
    ...blocks.flatMap((block, at) => {
      const isApart = at > 0 && (block.kind === 'heading' || block.kind === 'table');
      const isHeadline = block.kind === 'paragraph' && block.style === 'headline';
      return [...(isApart ? [''] : []), ...blockLines(block, isHeadline ? indent : indent + 2, screen)];
    }),
  ];
}

function blockLines(block: Block, indent: number, screen: Screen): string[] {
  // Only prose and facts stand at the margin.
  const inset = Math.max(indent, 2);
  switch (block.kind) {
    case 'heading':
      return sectionLines(block, indent, screen);
    case 'paragraph': {
      const paints = { ...screen, headline: screen.bold, note: String, caution: screen.warn };
      return screen.paragraph(block.text, indent, paints[block.style ?? 'plain']);
    }
    case 'list': {
      if (!block.isFacts) return block.items.flatMap((item) => itemLines(item, inset, screen));
      const facts = block.items.map(({ terms = [], text = '' }) => [terms.join(), text].map(oneLine));
      return alignColumns(facts).map((line) => verbatim(line.trimEnd(), indent));
    }
    case 'table':
      return tableRows(block, inset, screen);
    case 'code':
      return [verbatim(block.text, inset)];
    case 'figure':
      return screen.paragraph(block.description, indent);
    case 'drawing':
      return blocksOf(block.otherwise).flatMap((one) => blockLines(one, indent, screen));
  }
}

/** An empty line stands between two blocks, but not within a run of like paragraphs or after a headline. */
export function terminalLines(content: Blocks, screen: Screen): string[] {
  return blocksOf(content).flatMap((block, at, all) => {
    const last = all[at - 1];
    const isProse = block.kind === 'paragraph' && last?.kind === 'paragraph';
    const isJoined = !last || (isProse && (last.style === block.style || last.style === 'headline'));
    return [...(isJoined ? [] : ['']), ...blockLines(block, 0, screen)];
  });
}

/** A terminal has the command in place of a title. */
export function toTerminal({ content }: Document, options: TerminalOptions = {}): string {
  return terminalLines(content, createScreen(options)).join('\n');
}
