import { literal, matches } from '../../duckdb.js';

// Each function builds SQL over `text`, itself SQL. A value that cannot be read exactly gives NULL.

/** The decimal mark. While it is unknown, only numbers with no point and no comma can be read. */
export type Mark = '.' | ',' | undefined;

export const WHOLE_TYPES = ['tinyint', 'smallint', 'int', 'bigint'];

const SPECIAL = '(?i:[+-]?(nan|inf|infinity))';

/** With no spaces around it, and with the ordinary space and minus sign in place of typographic ones. */
export function tidySql(text: string): string {
  return `trim(CASE WHEN strlen(${text}) = length(${text}) THEN ${text}
    ELSE translate(${text}, '\u00a0\u202f\u2009\u2212\u2019', '   -''') END, E' \\t')`;
}

function numberPattern(mark: Mark): string {
  const groups = [...(mark ? [mark === '.' ? ',' : '\\.'] : []), ' ', "'"];
  const grouped = groups.map((group) => `[1-9]\\d{0,2}(${group}\\d{3})+`).join('|');
  const fraction = mark ? `([${mark}]\\d*)?` : '';
  const bare = mark ? `|[${mark}]\\d+` : '';
  return `[+-]?((${grouped})${fraction}|(\\d+${fraction}${bare})([eE][+-]?\\d{1,3})?)|${SPECIAL}`;
}

export function isNumber(tidied: string, mark: Mark): string {
  return matches(tidied, numberPattern(mark));
}

/** Digits in groups of three, with no fraction. */
export function isGrouped(tidied: string): string {
  return matches(tidied, "[+-]?[1-9]\\d{0,2}([,. ']\\d{3})+");
}

/** Codes such as 01234 and +15551234567, which would lose something as numbers. */
export function isCode(tidied: string): string {
  return matches(tidied, '-?0\\d.*|\\+\\d{7,}');
}

/** As 1234.5 or 1.2e3. */
export function plainNumber(text: string, mark: Mark, inferred: boolean): string {
  const digits = `translate(${tidySql(text)}, ${literal(mark === ',' ? ",. '" : "., '")}, '.')`;
  const allowed = inferred ? ` AND NOT ${isCode(tidySql(text))}` : '';
  return `CASE WHEN ${isNumber(tidySql(text), mark)}${allowed} THEN ${digits} END`;
}

/** Names the result of `value`, so that it is worked out once. */
export function given(value: string, body: (name: string) => string): string {
  return `list_transform([${value}], lambda n: ${body('n')})[1]`;
}

const mantissa = (plain: string): string => `regexp_extract(${plain}, '[\\d.]+')`;
const significant = (plain: string): string => `trim(replace(${mantissa(plain)}, '.', ''), '0')`;

/** The decimal places needed to hold a plain number exactly. */
export function decimalPlaces(plain: string): string {
  const exponent = `coalesce(try_cast(split_part(lower(${plain}), 'e', 2) AS INTEGER), 0)`;
  const lastDigit = `length(rtrim(replace(${mantissa(plain)}, '.', ''), '0'))`;
  const point = `length(split_part(${mantissa(plain)}, '.', 1))`;
  return `CASE WHEN ${lastDigit} = 0 THEN 0 ELSE ${lastDigit} - ${point} - ${exponent} END`;
}

/** An integer or a decimal, never rounded. */
export function exactText(text: string, type: string, mark: Mark, inferred: boolean): string {
  const places = Number(/,\s*(\d+)\)/.exec(type)?.[1] ?? 0);
  const cast = (value: string): string => `try_cast(${value} AS ${type})::VARCHAR`;
  // An inferred column of 1.0 and 2.0 is a column of doubles.
  const whole = inferred && places === 0;
  const careful = given(plainNumber(text, mark, inferred), (plain) => {
    const fits = whole ? matches(plain, '[+-]?\\d+') : `${decimalPlaces(plain)} <= ${places}`;
    return `CASE WHEN ${fits} THEN ${cast(`try_cast(${plain} AS DECIMAL(38, ${places}))`)} END`;
  });
  const fraction = mark === '.' && !whole ? `(\\.${places > 0 ? `\\d{1,${places}}` : '0'})?` : '';
  const simple = `-?${inferred ? '(0|[1-9]\\d*)' : '\\d+'}${fraction}`;
  const canonical = places === 0 ? `WHEN ${cast(text)} = ${text} THEN ${text}` : '';
  return `CASE ${canonical} WHEN ${matches(text, simple)} THEN ${cast(text)} ELSE ${careful} END`;
}

/** Spells what is not finite in the way that both Java and Python read. */
export function floatText(value: string): string {
  return `CASE WHEN isfinite(${value}) THEN ${value}::VARCHAR WHEN isnan(${value}) THEN 'NaN'
    WHEN ${value} > 0 THEN 'Infinity' WHEN ${value} < 0 THEN '-Infinity' END`;
}

/** A float or a double. An inferred one must keep every digit. */
export function approximateText(text: string, type: string, mark: Mark, inferred: boolean): string {
  const careful = given(plainNumber(text, mark, inferred), (plain) => {
    const value = `try_cast(${plain} AS ${type})`;
    const inRange = `isfinite(${value}) AND (${value} <> 0 OR ${significant(plain)} = '')`;
    // Java prints at least two digits, so it spells the least double 4.9E-324 and not 5e-324.
    const spellings = [`${value}::VARCHAR`, `printf('%.1e', ${value})`].map(significant);
    const kept = inferred ? ` AND ${significant(plain)} IN (${spellings.join()})` : '';
    return `CASE WHEN ${matches(plain, SPECIAL)} OR (${inRange}${kept}) THEN ${floatText(value)} END`;
  });
  const simple = `-?(0|[1-9]\\d*)${mark ? `([${mark}]\\d+)?` : ''}`;
  const pointed = mark === ',' ? `replace(${text}, ',', '.')` : text;
  return `CASE WHEN strlen(${text}) <= ${inferred ? 15 : 30} AND ${matches(text, simple)}
    THEN try_cast(${pointed} AS ${type})::VARCHAR ELSE ${careful} END`;
}
