import { kindOf } from './conversion.js';
import { looksLikeDate, yearLast } from './dates.js';
import { literal, matches, type Database } from '../../duckdb.js';
import { isCode, isGrouped, isNumber, tidySql } from './numbers.js';
import { ofField, type SourceField, type FieldValues } from '../reading.js';

/** How many of a field's values are of each form. */
export interface Survey {
  present: number;
  booleans: number;
  numbers: number;
  codes: number;
  /** Numbers only with a decimal point, and only with a decimal comma. */
  pointOnly: number;
  commaOnly: number;
  /** Those of them that have a fraction, as against 1,234,567. */
  pointFractions: number;
  commaFractions: number;
  /** Such as 1,234, 1.234.567 and 1 234. */
  grouped: number;
  /** Such as 12E3. */
  bareExponents: number;
  /** Such as 1.10, and such as 1.1. Together they may be versions. */
  padded: number;
  tenths: number;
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
    pointFractions: `${point} AND NOT ${comma} AND contains(${tidied}, '.')`,
    commaFractions: `${comma} AND NOT ${point} AND contains(${tidied}, ',')`,
    grouped: isGrouped(tidied),
    bareExponents: matches(tidied, '\\d+[eE]\\d+'),
    padded: matches(tidied, '\\d+\\.[1-9]0'),
    tenths: matches(tidied, '\\d+\\.[1-9]'),
    eitherWithPoint: either('.'),
    eitherWithComma: either(','),
    dates: looksLikeDate(tidied),
    dayOnly: `${day} IS NOT NULL AND ${month} IS NULL`,
    monthOnly: `${month} IS NOT NULL AND ${day} IS NULL`,
    eitherOrder: `${day} <> ${month}`,
  };
}

const NEEDED: Record<ReturnType<typeof kindOf>, (keyof Survey)[]> = {
  other: [],
  number: [
    'pointOnly',
    'commaOnly',
    'pointFractions',
    'commaFractions',
    'eitherWithPoint',
    'eitherWithComma',
  ],
  date: ['dayOnly', 'monthOnly', 'eitherOrder'],
};

/** Stands for all values with the same forms, so that each is tested once. Digits matter only in 13/01/2024. */
const SHAPE = `CASE WHEN ${matches('value', '-?[1-9]\\d*')} THEN '1'
  WHEN regexp_matches(value, '^\\D?\\s*\\d\\d?[-/.]\\d\\d?[-/.]\\d{4}') THEN value
  ELSE translate(value, '23456789', '11111111') END`;

/** Surveys the given fields, in one pass. What cannot matter to a declared type counts as 0. */
export async function surveyFields(
  db: Database,
  values: FieldValues,
  fields: Map<number, SourceField>,
): Promise<Map<number, Survey>> {
  if (fields.size === 0) return new Map();
  const tests = Object.entries(forms('tidied')) as [keyof Survey, string][];
  const needs = [tests.map(([form]) => form), NEEDED.number, NEEDED.date, NEEDED.other];
  const needOf = ofField(
    new Map([...fields].map(([at, { type }]) => [at, type ? needs.indexOf(NEEDED[kindOf(type)]) : 0])),
  );
  const counts = tests.map(([form, test]) => {
    const wanted = needs.flatMap((needed, need) => (needed.includes(form) ? need : []));
    return `sum(CASE WHEN need NOT IN (${wanted.join()}) THEN 0 WHEN ${test} THEN n ELSE 0 END)::DOUBLE AS ${form}`;
  });
  const shapes = `SELECT field, ${SHAPE} AS shape, count(*) AS n FROM (${values([...fields.keys()])})
    WHERE value IS NOT NULL GROUP BY ALL`;
  const found = await db.query<Survey & { field: number }>(
    `SELECT field, ${counts.join(', ')}
    FROM (SELECT field, n, ${needOf} AS need, ${tidySql('shape')} AS tidied FROM (${shapes})) GROUP BY field`,
  );
  const empty = Object.fromEntries(tests.map(([form]) => [form, 0])) as Record<keyof Survey, number>;
  return new Map([...fields.keys()].map((at) => [at, found.find(({ field }) => field === at) ?? empty]));
}
