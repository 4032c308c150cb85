export type Tone = 'good' | 'plain' | 'quiet' | 'warn' | 'bad';

/** A verdict is never wrapped, and has its row's tone. */
type Kind = 'number' | 'verdict';

export interface TextTable {
  columns: { name: string; kind?: Kind }[];
  rows: string[][];
  /** Of each row. */
  tones?: Tone[];
  /** Sentences about each row: a last column, or in a terminal the lines under the row. */
  details?: { name: string; rows: string[][] };
}

export type TableColumn<T> = [name: string, text: (item: T) => string, kind?: Kind];

/** Leaves out the columns that are empty in every row. */
export function tableOf<T>(items: T[], columns: TableColumn<T>[]): TextTable {
  const used = columns.filter(([, text]) => items.some(text));
  return {
    columns: used.map(([name, , kind]) => ({ name, kind })),
    rows: items.map((item) => used.map(([, text]) => text(item))),
  };
}

export const known = <T>(value: T | undefined, format: (value: T) => string): string =>
  value === undefined ? '' : format(value);
