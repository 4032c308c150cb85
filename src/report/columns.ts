import stringWidth from 'string-width';
import { oneLine } from './escape.js';
import type { TextTable } from './content/table.js';

/** Pads each column to its widest text, as a terminal shows it. A column that is empty in every row is dropped. */
export function alignColumns(rows: string[][], rightAligned: number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((text, column) => (widths[column] = Math.max(widths[column] ?? 0, stringWidth(text))));
  }
  return rows.map((row) =>
    widths
      .flatMap((width, column) => {
        const text = row[column] ?? '';
        const padding = ' '.repeat(width - stringWidth(text));
        return width === 0 ? [] : [rightAligned.includes(column) ? padding + text : text + padding];
      })
      .join('  '),
  );
}

/** A table under its headings, for a terminal. */
export function tableLines({ columns, rows }: TextTable): string[] {
  if (rows.length === 0) return [];
  const numeric = columns.flatMap((column, at) => (column.kind === 'number' ? at : []));
  const texts = [columns.map(({ name }) => name), ...rows].map((row) => row.map(oneLine));
  return alignColumns(texts, numeric).map((line) => line.trimEnd());
}
