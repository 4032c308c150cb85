import { InputError } from '../../../base/errors.js';
import { plural } from '../../../base/units.js';
import type { Column } from '../../../suite/model/types.js';
import { HEADER_ROWS, linesAboveTable, splitTop, type Split, type TopRow } from './delimiter.js';
import { findColumns, matchColumns, namesFrom, namesOf } from '../headers.js';
import { shown } from '../remedies.js';
import type { Reading } from '../reading.js';

/** Where a CSV file keeps the table's columns. */
export interface CsvShape extends Pick<Split, 'delimiter' | 'spaced'> {
  /** The number of fields in a row. */
  width: number;
  /** The lines above the first row. */
  skippedLines: number;
  names: string[];
  /** The field that holds each of `names`, or the value that the file's folder gives it. */
  positions: (number | { value: string | null })[];
  escape: '"' | '\\';
  /** The header's cells, if a later line has them too. */
  repeatedHeader?: string[];
}

interface Top extends Split {
  reading: Reading;
  where: (row: TopRow) => string;
}

type Found = Pick<CsvShape, 'width' | 'names' | 'positions'> & { header?: TopRow };

const isFilled = (cell: string): boolean => cell.trim() !== '';
const looksLikeValue = (cell: string): boolean => /^[-+]?[\d.,/: -]*\d([T ][\d:.+Z-]+)?$/.test(cell.trim());

/** The fields up to the last that is named, or that has a value below. */
function widthUnder(header: TopRow, { rows }: Top): number {
  const below = rows.filter(({ line, cells }) => line >= header.line && cells.length === header.cells.length);
  return Math.max(...below.map(({ cells }) => cells.findLastIndex(isFilled) + 1));
}

function byPosition(names: string[], header?: TopRow): Found {
  return { header, width: names.length, names, positions: [...names.keys()] };
}

function looksLikeData({ cells }: TopRow, columns: Column[]): boolean {
  const typed = cells.filter((_, at) => columns[at] && columns[at].type !== 'string');
  const fitsTypes = typed.length > 0 && typed.every(looksLikeValue);
  return cells.length >= columns.length && (fitsTypes || cells.filter(looksLikeValue).length > 1);
}

/** The row with most of the declared names, if it has enough of them to be a header. */
function namingRow(columns: Column[], { rows, reading }: Top): TopRow | undefined {
  // A table said to have no header may still come with one, if it could not be a row.
  const denied = reading.table.header === false;
  if (denied && columns.every(({ type }) => type === 'string')) return undefined;
  let best: { row: TopRow; count: number } | undefined;
  for (const row of rows.slice(0, HEADER_ROWS)) {
    const count = findColumns(namesOf(columns), row.cells).filter((at) => at >= 0).length;
    const plausible =
      count === columns.length || (count * 2 >= columns.length && !row.cells.some(looksLikeValue));
    if (plausible && count > (best?.count ?? 0)) best = { row, count };
    // Below a row of data, a row of names is a repeated header, and what is above it is no title.
    if (looksLikeData(row, columns)) break;
  }
  if (!best || best.count === columns.length) return best?.row;
  // Some of a text table's values may well equal its columns' names.
  return columns.every(({ type }) => type === 'string') && best.row !== rows[0] ? undefined : best.row;
}

function declaredLayout(columns: Column[], top: Top): Found {
  const { rows, reading, where } = top;
  const [first] = rows;
  const names = namesOf(columns);
  const header =
    namingRow(columns, top) ??
    (reading.table.header ? rows.find(({ cells }) => cells.length === top.width) : undefined);
  if (!first) return byPosition(names);
  if (!header) {
    const fits = ({ cells }: TopRow): boolean =>
      cells.length >= columns.length && !cells.slice(columns.length).some(isFilled);
    if (reading.table.header === undefined && columns.every(({ type }) => type === 'string')) {
      const advice = `To settle it, ${reading.setKey('header')}.`;
      reading.warn(
        `${where(first)} does not name the columns, so it was read as a row, not a header. ${advice}`,
      );
    }
    if (rows.some(fits)) return byPosition(names);
    throw new InputError(
      `${where(first)}: the file has ${plural(first.cells.length, 'field')} and no header that names the table's ${plural(columns.length, 'column')}`,
      `Give the file the columns ${names.join(', ')}. If it has them, ${reading.setKey('delimiter')}.`,
    );
  }
  const width = widthUnder(header, top);
  const found = findColumns(names, header.cells);
  const inPlace =
    Boolean(reading.table.columns) &&
    width === columns.length &&
    found.every((at, index) => at === index || at < 0);
  if (found.includes(-1) && inPlace && reading.table.header && !header.cells.some(looksLikeValue)) {
    const pairs = columns.flatMap(({ name }, at) =>
      found[at] === at ? [] : `${shown(header.cells[at] ?? '')} as ${name}`,
    );
    reading.warn(
      `${where(header)}: the header has other names, so columns were read by position: ${pairs.join(', ')}`,
    );
    return byPosition(names, header);
  }
  const byPlace = `. To read the columns by position, ${reading.setKey('header: true')}`;
  const headless = `. If the files have no header, ${reading.setKey('header: false')}`;
  const otherwise = !reading.table.columns ? headless : inPlace && !reading.table.header ? byPlace : '';
  const positions = matchColumns(names, header.cells, where(header), otherwise);
  return { header, width, names, positions };
}

/** A title leaves most of the table's fields empty, even when a spreadsheet has padded it with delimiters. */
function isSparse({ cells }: TopRow, { rows, width }: Top): boolean {
  const filled = cells.filter(isFilled).length;
  const regular = rows.filter((row) => row.cells.length === width);
  const fullest = Math.max(...regular.map((row) => row.cells.filter(isFilled).length));
  // A header may leave a single column nameless, as pandas does its index.
  if (cells.length >= width && filled === fullest - 1 && (filled > 2 || !isFilled(cells[0] ?? '')))
    return false;
  return filled < fullest && (filled <= 2 || filled * 2 <= fullest + 1);
}

function holdsValues({ cells }: TopRow): boolean {
  const values = cells.filter(looksLikeValue);
  const areYears =
    values.length > 1 && values.length < cells.length && values.every((cell) => /^(19|20)\d\d$/.test(cell));
  return values.length > 0 && !areYears;
}

/** A header with blank cells is sparse too. What follows it is no header, or it reaches the last field, as padding does not. */
function isTitle(row: TopRow, top: Top): boolean {
  const [next, ...later] = top.rows.slice(top.rows.indexOf(row) + 1);
  if (!isSparse(row, top)) return false;
  if (!next || row.cells.length !== top.width || row.cells.filter(isFilled).length < 2 || holdsValues(row))
    return true;
  if (holdsValues(next)) return isSparse(next, top) || Boolean(top.reading.table.header);
  return !isFilled(row.cells.at(-1) ?? '') || later.some(holdsValues);
}

function inferredLayout(top: Top, file: string): Found {
  const { rows, reading, where } = top;
  const [first] = rows;
  if (!first) throw new InputError(`${file} has no header and no rows`, 'Check the export that wrote it.');
  if (reading.table.header === false)
    return byPosition(namesFrom(Array<string>(top.width).fill(''), where(first)));

  const settled = reading.table.skipLines !== undefined;
  const header = (settled ? first : rows.slice(0, HEADER_ROWS).find((row) => !isTitle(row, top))) ?? first;
  const values = header.cells.filter(looksLikeValue);
  if (values[0] !== undefined && holdsValues(header) && !reading.table.header) {
    throw new InputError(
      `${where(header)}: this looks like a row, not a header, since it holds ${shown(values[0])}`,
      header === first
        ? `Add a header line, or ${reading.setKey('columns')}. If it is the header, ${reading.setKey('header: true')}.`
        : `If the first line is the header, ${reading.setKey('skipLines: 0')}. If this one is, ${reading.setKey('header: true')}.`,
    );
  }
  return byPosition(namesFrom(header.cells.slice(0, widthUnder(header, top)), where(header)), header);
}

/**
 * Works out a file's shape from the text at its start.
 * `columns` are the declared ones, or for the later files of a table, those of its first.
 */
export function findShape(
  start: string,
  file: string,
  columns: Column[] | undefined,
  reading: Reading,
): { shape: CsvShape; header?: { cells: string[]; text: string } } {
  const lines = start.split('\n');
  let above = reading.table.skipLines ?? 0;
  // Excel's way of naming the delimiter.
  const announced = /^"?sep=(.)"?$/i.exec(lines[above] ?? '')?.[1];
  if (announced) above++;
  const text = lines.slice(above).join('\n');
  const split = splitTop(text, { ...reading.table, columns }, reading.table.delimiter ?? announced);
  const isOpen = !columns && !announced && (reading.table.delimiter ?? reading.table.skipLines) === undefined;
  const titleLines = isOpen && split.width === 1 ? linesAboveTable(text) : undefined;
  if (titleLines) {
    throw new InputError(
      `${file}, line ${titleLines + 1}: a table of several columns may start here, below ${plural(titleLines, 'line')} of one`,
      `If those are titles, ${reading.setKey(`skipLines: ${titleLines}`)}. If the file has one column, ${reading.setKey('skipLines: 0')}.`,
    );
  }
  const top: Top = { ...split, reading, where: (row) => `${file}, line ${above + row.line + 1}` };
  const { header, ...found } = columns ? declaredLayout(columns, top) : inferredLayout(top, file);

  const titles = header ? split.rows.slice(0, split.rows.indexOf(header)) : [];
  if (header && titles[0]) {
    const title = shown(titles[0].cells.filter(isFilled).join(split.delimiter));
    reading.warn(
      `${top.where(header)} was taken as the header, and ${plural(titles.length, 'title row')} above it left out: ${title}. If that is wrong, ${reading.setKey('skipLines: 0')}.`,
    );
  }
  const { delimiter, spaced } = split;
  const escape = reading.table.escape ?? '"';
  const shape: CsvShape = { ...found, delimiter, spaced, escape, skippedLines: above + (header?.end ?? 0) };
  if (!header) return { shape };
  const headerText = lines.slice(above + header.line, above + header.end).join('\n');
  return { shape, header: { cells: header.cells, text: headerText } };
}
