import stringWidth from 'string-width';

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
