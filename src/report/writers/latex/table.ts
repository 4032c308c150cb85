import stringWidth from 'string-width';
import { sum } from '../../../base/lists.js';
import type { TextTable } from '../../content/table.js';
import { escapeLatex } from './escape.js';

/** About what a line of the report holds, in letters, and what each column loses to its margins. */
const LINE = 88;
const MARGINS = 3;
/** A column of text may be narrowed to this, and its values wrapped. */
const NARROWEST = 16;
/** A tabular cannot run over a page. A longtable can, but not in a float or in two columns. */
const MOST_LINES = 35;

interface Column {
  name: string;
  numeric: boolean;
  values: string[];
  /** In letters. */
  natural: number;
  least: number;
}

function columnsOf({ columns, rows, details }: TextTable): Column[] {
  const all = columns.map(({ name, kind }, at) => ({
    name,
    numeric: kind === 'number',
    values: rows.map((row) => row[at] ?? ''),
  }));
  if (details)
    all.push({ name: details.name, numeric: false, values: details.rows.map((row) => row.join('; ')) });
  return all.map(({ name, numeric, values }) => {
    const widest = Math.max(...values.map((value) => stringWidth(value)));
    const natural = Math.max(widest, stringWidth(name), 1);
    const least =
      numeric && widest < LINE / 2
        ? Math.max(widest, Math.min(natural, NARROWEST))
        : Math.min(natural, NARROWEST);
    return { name, numeric, values, natural, least };
  });
}

const room = (columns: Column[], of: 'natural' | 'least'): number =>
  sum(columns.map((column) => column[of] + MARGINS));

/** A table too wide for a line goes on in another, which repeats its first column. */
function inParts([first, ...others]: Column[]): Column[][] {
  const parts: Column[][] = first ? [[first]] : [];
  for (const column of others) {
    const last = parts.at(-1) as Column[];
    if (last.length === 1 || room([...last, column], 'least') <= LINE) last.push(column);
    else parts.push([first as Column, column]);
  }
  return parts;
}

function tabular(columns: Column[]): string {
  const excess = room(columns, 'natural') - room(columns, 'least');
  const kept = Math.max(0, Math.min(1, (LINE - room(columns, 'least')) / (excess || 1)));
  const widths = columns.map(({ natural, least }) => least + (natural - least) * kept);
  const wraps = columns.map(({ natural }, at) => (widths[at] ?? 0) < natural);
  const specs = columns.map(({ numeric }, at) => {
    if (!wraps[at]) return numeric ? 'r' : 'l';
    const share = ((widths[at] ?? 0) / LINE).toFixed(3);
    return `>{\\ragged${numeric ? 'left' : 'right'}\\arraybackslash}p{${share}\\linewidth}`;
  });
  const line = (texts: string[]): string =>
    `${texts.map((text, at) => escapeLatex(text, wraps[at])).join(' & ')} \\\\`;
  const rows = (columns[0]?.values ?? []).map((_, row) => columns.map(({ values }) => values[row] ?? ''));
  const height = (row: string[]): number =>
    Math.max(1, ...row.map((text, at) => Math.ceil(stringWidth(text) / (widths[at] ?? 1))));
  const isLong = sum(rows.map(height)) > MOST_LINES;
  const kind = isLong ? 'longtable' : 'tabular';
  return [
    `${isLong ? '' : '\\noindent'}\\begin{${kind}}${isLong ? '[l]' : ''}{@{}${specs.join('')}@{}}`,
    '\\toprule',
    line(columns.map(({ name }) => name)),
    isLong ? '\\midrule\n\\endhead' : '\\midrule',
    ...rows.map(line),
    '\\bottomrule',
    `\\end{${kind}}`,
  ].join('\n');
}

/** A table with a note under it. It needs the packages array, booktabs and longtable. */
export function latexTable(table: TextTable, note: string): string {
  const parts = inParts(columnsOf(table)).map(tabular);
  const under = note
    ? [`\\par\\nopagebreak\\smallskip\\noindent{\\footnotesize ${escapeLatex(note)}\\par}`]
    : [];
  return ['{\\small', parts.join('\n\\par\\medskip\n'), ...under, '}', ''].join('\n');
}
