import stringWidth from 'string-width';
import { upTo } from '../base/lists.js';
import { scrub } from '../base/scrub.js';
import { formatCount, plural } from '../base/units.js';

const SHOWN = 3;
const LONGEST_VALUE = 60;
const MOST_COLUMNS = 8;

/** A row, as the text of each value. */
export type Texts = string[];

/** What a mismatch calls the side that was found, and the side that was wanted. */
export type Labels = [found: string, wanted: string];

export function countDifference(rows: number, reference: number, [found, wanted]: Labels): string[] {
  return rows === reference
    ? []
    : [`${found} has ${plural(rows, 'row')}, and ${wanted} has ${formatCount(reference)}`];
}

/** Long values are cut around the place where they first differ. */
function shortened(text: string, other: string): string {
  if (text.length <= LONGEST_VALUE) return text;
  const common = text === other ? 0 : text.split('').findIndex((char, at) => char !== other[at]);
  const start = Math.max(0, (common < 0 ? text.length : common) - LONGEST_VALUE / 2);
  const end = start + LONGEST_VALUE;
  return `${start > 0 ? '...' : ''}${text.slice(start, end)}${end < text.length ? '...' : ''}`;
}

/** Each of the first extra rows with the missing row that is most like it. */
function paired(extra: Texts[], missing: Texts[]): [Texts | undefined, Texts | undefined][] {
  const left = [...missing];
  const pairs = extra.slice(0, SHOWN).map((row): [Texts, Texts | undefined] => {
    const shared = left.map((other) => other.filter((text, at) => text === row[at]).length);
    return [row, left.splice(Math.max(0, shared.indexOf(Math.max(...shared))), 1)[0]];
  });
  return [
    ...pairs,
    ...left.slice(0, SHOWN - pairs.length).map((row): [undefined, Texts] => [undefined, row]),
  ];
}

/** Of a wide answer, the first column and those that differ. */
function shownColumns(pairs: (Texts | undefined)[][], width: number): number[] {
  const all = Array.from({ length: width }, (_, at) => at);
  const differs = (at: number): boolean => pairs.some(([a, b]) => a?.[at] !== b?.[at]);
  return width <= MOST_COLUMNS ? all : all.filter((at) => at === 0 || differs(at)).slice(0, MOST_COLUMNS);
}

/** Lines that put rows which only one answer has above their nearest in the other, column under column. */
export function sideBySide(extra: Texts[], missing: Texts[], labels: Labels, names?: string[]): string[] {
  const pairs = paired(extra, missing);
  const width = Math.max(0, ...pairs.flat().map((row) => row?.length ?? 0));
  const shown = shownColumns(pairs, width);
  const line = (label: string, row?: Texts, other?: Texts): { label: string; texts: Texts }[] => {
    if (!row) return [];
    const textAt = (at: number): string => shortened(scrub(row[at] ?? ''), scrub(other?.[at] ?? ''));
    return [{ label, texts: shown.filter((at) => at < row.length).map(textAt) }];
  };
  const numbers = width > MOST_COLUMNS ? upTo(width).map(String) : undefined;
  const lines = [
    ...line('', width > 1 ? (names ?? numbers) : undefined),
    ...pairs.flatMap(([has, lacks]) => [...line(labels[0], has, lacks), ...line(labels[1], lacks, has)]),
  ];
  const widths = shown.map((_, at) => Math.max(...lines.map(({ texts }) => stringWidth(texts[at] ?? ''))));
  const margin = Math.max(...labels.map((label) => stringWidth(label))) + 2;
  return lines.map(({ label, texts }) => {
    const padded = texts.map((text, at) =>
      at === texts.length - 1 ? text : `${text},${' '.repeat((widths[at] ?? 0) - stringWidth(text))}`,
    );
    return `${label}${' '.repeat(margin - stringWidth(label))}(${padded.join(' ')})`;
  });
}
