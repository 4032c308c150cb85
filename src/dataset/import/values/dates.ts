import { InputError } from '../../../base/errors.js';
import { literal, literals, matches } from '../../duckdb.js';
import type { SetKey } from '../remedies.js';
import { given, tidySql } from './numbers.js';

// Each function builds SQL over `text`, itself SQL. A value that cannot be read exactly gives NULL.

/** Which comes first in 01/02/2024. While it is unknown, such dates cannot be read. */
export type DateOrder = 'day' | 'month' | undefined;

export interface DateStyle {
  order: DateOrder;
  /** The table's own pattern, for strptime. */
  format?: string;
}

const TIMES = ['', ' %I:%M:%S %p', ' %H:%M:%S', ' %H:%M', ' %I:%M %p', ' %H:%M:%S.%f'];
const NAMED_MONTHS = [
  '%d %b %Y',
  '%d-%b-%Y',
  '%b %d, %Y',
  '%b %d %Y',
  '%d %B %Y',
  '%B %d, %Y',
  '%B %d %Y',
  '%Y %b %d',
  '%Y-%b-%d',
];
const ZONE = ' ?(Z|UTC|[+-]\\d\\d(:?\\d\\d)?)';
const YEAR_FIRST = '\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?';
const CLOCK = '[T ]\\d\\d?:\\d\\d(:\\d\\d(\\.\\d{1,6}0*)?)?';
const PARTS = { day: ['%d', '%m', '%Y'], month: ['%m', '%d', '%Y'] };
const YEAR_LAST = '\\d\\d?[-/.]\\d\\d?[-/.]\\d{4}( .*)?';

const PATTERN_LETTERS: Record<string, string> = {
  ...{ yyyy: '%Y', uuuu: '%Y', yy: '%y', MMMM: '%B', MMM: '%b', MM: '%m', M: '%m', dd: '%d', d: '%d' },
  ...{ HH: '%H', H: '%H', hh: '%I', h: '%I', mm: '%M', ss: '%S', SSS: '%f', SSSSSS: '%f', a: '%p' },
  ...{ EEEE: '%A', EEE: '%a', XXX: '%z', XX: '%z', X: '%z', Z: '%z' },
};

/** A pattern such as dd/MM/yyyy, as Spark writes them. */
export function styleOf(dateFormat: string, setKey: SetKey): DateStyle {
  const refuse = (cause: string): never => {
    throw new InputError(
      `dateFormat ${dateFormat} ${cause}`,
      `Use Spark's letters, where MM is the month and mm the minute: ${setKey('dateFormat: dd/MM/yyyy')}.`,
    );
  };
  const format = dateFormat.replace(/'([^']*)'|([a-zA-Z])\2*|%/g, (token, quoted?: string) => {
    if (quoted !== undefined || token === '%') return (quoted ?? token).replaceAll('%', '%%');
    return PATTERN_LETTERS[token] ?? refuse(`has the unknown part ${token}`);
  });
  const [day, month, year] = [format.search(/%d/), format.search(/%[mbB]/), format.search(/%[Yy]/)];
  if (Math.min(day, month, year) < 0) refuse('needs a year, a month and a day');
  return { format, order: year < day ? undefined : day < month ? 'day' : 'month' };
}

function parsed(text: string, dates: string[], times = TIMES): string {
  return `try_strptime(${text}, ${literals(dates.flatMap((date) => times.map((time) => date + time)))})`;
}

/** Reads 01/02/2024, with or without a time, in the given order. */
export function yearLast(tidied: string, order: 'day' | 'month'): string {
  const dates = ['/', '.', '-'].map((separator) => PARTS[order].join(separator));
  return `CASE WHEN ${matches(tidied, YEAR_LAST)} THEN ${parsed(tidied, dates)} END`;
}

export function looksLikeDate(tidied: string): string {
  const named = '(\\d\\d?[ -]\\pL{3,9}[ -]|\\pL{3,9} \\d\\d?,? )\\d\\d(\\d\\d)?( \\d.*)?';
  return matches(
    tidied,
    `${YEAR_FIRST}([T ]\\d.*)?|\\d\\d?[-/.]\\d\\d?[-/.]\\d{4}( \\d.*)?|\\d\\d?/\\d\\d?/\\d\\d|${named}|\\d{4}[ -]\\pL{3}[ -]\\d\\d?( \\d.*)?`,
  );
}

/** A TIMESTAMP: in UTC if `toUtc`, and otherwise as the clock is written. */
function moment(text: string, { order, format }: DateStyle, toUtc: boolean, inferred: boolean): string {
  // strptime takes 24 for the year 24, and words such as epoch for dates.
  const recent = (value: string): string =>
    `CASE WHEN NOT regexp_matches(${text}, '\\d') THEN NULL WHEN year(${value}) >= 1000 THEN ${value} END`;
  const own = format && recent(`${parsed(text, [format], /%[HI]/.test(format) ? [''] : TIMES)}::TIMESTAMP`);
  const usual = given(tidySql(text), (tidied) => {
    const iso = `regexp_replace(${tidied}, '^(\\d+)[/.](\\d+)[/.]', '\\1-\\2-')`;
    // DuckDB takes a zone only after seconds.
    const zoned = `regexp_replace(${iso}, ${literal(`([T ]\\d+:\\d+)(${ZONE})$`)}, '\\1:00\\2')`;
    const unspaced = `regexp_replace(${zoned}, ' ([Z+-])', '\\1')`;
    const zoneless = `regexp_replace(${iso}, ${literal(`${ZONE}$`)}, '')`;
    const undecided = `CASE WHEN ${yearLast(tidied, 'day')} = ${yearLast(tidied, 'month')} THEN ${yearLast(tidied, 'day')} END`;
    return `CASE WHEN ${matches(tidied, `${YEAR_FIRST}(${CLOCK})?`)} THEN try_cast(${iso} AS TIMESTAMP)
      WHEN ${matches(tidied, YEAR_FIRST + CLOCK + ZONE)}
        THEN ${toUtc ? `try_cast(${unspaced} AS TIMESTAMPTZ)::TIMESTAMP` : `try_cast(${zoneless} AS TIMESTAMP)`}
      WHEN ${matches(tidied, YEAR_LAST)} THEN ${order ? yearLast(tidied, order) : undecided}
      WHEN ${matches(tidied, '\\d{8}')} THEN ${inferred ? 'NULL' : parsed(tidied, ['%Y%m%d'], [''])}
      ELSE ${recent(parsed(iso, [...NAMED_MONTHS, '%Y-%m-%d']))} END`;
  });
  return own ? `coalesce(${own}, ${usual})` : usual;
}

/** Short cuts for the commonest spellings, which give what the general way would. */
function shortCuts(text: string, type: string, { order, format }: DateStyle, inferred: boolean): string[] {
  const cuts: [pattern: string, value: string][] = [];
  const midnight = type === 'date' && inferred ? '' : '( 12:00:00 AM| 00:00:00)?';
  if (order || !format) {
    const clock = type === 'date' ? '' : '([T ]\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,6})?)?';
    cuts.push([`[1-8]\\d{3}-\\d\\d-\\d\\d${clock}`, `try_cast(${text} AS ${type})`]);
  }
  for (const separator of ['/', '.']) {
    if (!order) break;
    const date = PARTS[order].join(separator);
    const digits = `\\d\\d[${separator}]\\d\\d[${separator}][1-9]\\d{3}`;
    cuts.push([digits + midnight, `${parsed(`left(${text}, 10)`, [date], [''])}::${type}`]);
    if (type === 'date') continue;
    cuts.push([`${digits} \\d\\d:\\d\\d:\\d\\d [AP]M`, parsed(text, [date], [' %I:%M:%S %p'])]);
    cuts.push([`${digits} \\d\\d:\\d\\d:\\d\\d`, parsed(text, [date], [' %H:%M:%S'])]);
  }
  cuts.push([
    `[1-9]\\d{3} \\pL{3} \\d\\d${midnight}`,
    `${parsed(`left(${text}, 11)`, ['%Y %b %d'], [''])}::${type}`,
  ]);
  return cuts.map(([pattern, value]) => `WHEN ${matches(text, pattern)} THEN ${value}::VARCHAR`);
}

/** As yyyy-MM-dd, or as yyyy-MM-dd HH:mm:ss[.ffffff] in UTC. A date may have a time only if it is midnight. */
export function dateText(text: string, type: string, style: DateStyle, inferred: boolean): string {
  const isDate = type === 'date';
  const value = given(moment(text, style, type === 'timestamp', inferred), (read) => {
    const fits = `year(${read}) BETWEEN 1 AND 9999${isDate ? ` AND ${read} = ${read}::DATE` : ''}`;
    return `CASE WHEN ${fits} THEN ${read}${isDate ? '::DATE' : ''}::VARCHAR END`;
  });
  const timed = isDate && inferred ? `WHEN contains(${text}, ':') THEN NULL` : 'WHEN false THEN NULL';
  return `CASE ${shortCuts(text, type, style, inferred).join(' ')} ${timed} ELSE ${value} END`;
}
