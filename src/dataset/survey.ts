import { kindOf } from './conversion.js';
import { looksLikeDate, yearLast } from './dates.js';
import { literal, matches, type Database } from './duckdb.js';
import { isCode, isNumber, tidy } from './numbers.js';
import { fieldSql, type Field } from './source.js';

/** How many of a field's values are of each form. */
export interface Survey {
  present: number;
  booleans: number;
  numbers: number;
  codes: number;
  /** Numbers only with a decimal point, and only with a decimal comma. */
  pointOnly: number;
  commaOnly: number;
  /** Numbers such as 1.234, and such as 1,234. */
  eitherWithPoint: number;
  eitherWithComma: number;
  dates: number;
  /** Dates only with the day first, only with the month first, and different dates either way. */
  dayOnly: number;
  monthOnly: number;
  eitherOrder: number;
}

/** SQL conditions on a tidied value. */
export function forms(tidied: string): Record<keyof Survey, string> {
  const [point, comma] = [isNumber(tidied, '.'), isNumber(tidied, ',')];
  const [day, month] = [yearLast(tidied, 'day'), yearLast(tidied, 'month')];
  const either = (mark: string): string => `contains(${tidied}, ${literal(mark)}) AND ${point} AND ${comma}`;
  return {
    present: `${tidied} <> ''`,
    booleans: matches(tidied, '(?i)true|false'),
    numbers: `${point} OR ${comma}`,
    codes: `${isCode(tidied)} AND ${point}`,
    pointOnly: `${point} AND NOT ${comma}`,
    commaOnly: `${comma} AND NOT ${point}`,
    eitherWithPoint: either('.'),
    eitherWithComma: either(','),
    dates: looksLikeDate(tidied),
    dayOnly: `${day} IS NOT NULL AND ${month} IS NULL`,
    monthOnly: `${month} IS NOT NULL AND ${day} IS NULL`,
    eitherOrder: `${day} <> ${month}`,
  };
}

const NEEDED: Record<'number' | 'date', (keyof Survey)[]> = {
  number: ['pointOnly', 'commaOnly', 'eitherWithPoint', 'eitherWithComma'],
  date: ['dayOnly', 'monthOnly', 'eitherOrder'],
};

/** Surveys the given fields of `rows`, in one pass. What cannot matter to a declared type counts as 0. */
export async function surveyFields(
  db: Database,
  rows: string,
  fields: Map<number, Field>,
): Promise<Map<number, Survey>> {
  if (fields.size === 0) return new Map();
  const counts = [...fields].flatMap(([at, { type }]) => {
    const kind = type === undefined ? undefined : kindOf(type);
    const needed = kind && kind !== 'other' ? NEEDED[kind] : undefined;
    return Object.entries(forms(fieldSql(at))).map(([form, test]) => {
      const count =
        !needed || needed.includes(form as keyof Survey) ? `count(CASE WHEN ${test} THEN 1 END)` : '0';
      return `${count} AS ${form}_${at}`;
    });
  });
  const tidied = [...fields.keys()].map((at) => `${tidy(fieldSql(at))} AS ${fieldSql(at)}`);
  const [row] = await db.query(
    `SELECT ${counts.join(', ')} FROM (SELECT ${tidied.join(', ')} FROM (${rows}))`,
  );
  const surveyOf = (at: number): Survey =>
    Object.fromEntries(
      Object.keys(forms('')).map((form) => [form, Number(row?.[`${form}_${at}`])]),
    ) as unknown as Survey;
  return new Map([...fields.keys()].map((at) => [at, surveyOf(at)]));
}
