import { InputError } from '../../../base/errors.js';
import type { Range } from '../../../suite/model/types.js';
import { dateText, type DateStyle } from './dates.js';
import {
  approximateText,
  exactText,
  floatText,
  isGrouped,
  tidySql,
  WHOLE_TYPES,
  type Mark,
} from './numbers.js';
import { fieldSql, type ValueCheck, type SourceField, type Source } from '../reading.js';

/** How a table spells numbers and dates. */
export interface Style extends DateStyle {
  mark: Mark;
  /** The table states its decimal mark, so the other one is known to group thousands. */
  stated: boolean;
}

/** How one field becomes a column of the prepared CSV. */
export interface Conversion {
  name: string;
  type: string;
  /** SQL for the prepared text. It is NULL both for a null and for a value that fails a check. */
  text: string;
  checks: ValueCheck[];
}

export function kindOf(type: string): 'number' | 'date' | 'other' {
  if (/^(date|timestamp)/.test(type)) return 'date';
  return WHOLE_TYPES.includes(type) || /^(float|double|decimal)/.test(type) ? 'number' : 'other';
}

/** SQL for the prepared text of `value`, and what a value is not when that is NULL. */
export function readAs(
  value: string,
  type: string,
  style: Style,
  inferred: boolean,
): { text: string; cause: string } | undefined {
  if (type === 'boolean') {
    const [yes, no] = inferred
      ? ["'true'", "'false'"]
      : ["'true', 't', 'yes', 'y', '1'", "'false', 'f', 'no', 'n', '0'"];
    const word = `lower(${tidySql(value)})`;
    return {
      text: `CASE WHEN ${word} IN (${yes}) THEN 'true' WHEN ${word} IN (${no}) THEN 'false' END`,
      cause: 'is not true or false',
    };
  }
  if (type === 'float' || type === 'double') {
    return { text: approximateText(value, type, style.mark, inferred), cause: 'is not a number' };
  }
  if (kindOf(type) === 'number') {
    const exact = exactText(value, type, style.mark, inferred);
    // With no fraction beside them, 101,205 and 192.168.100.200 only resemble whole numbers.
    const mayNotGroup = inferred && !style.stated && !/,[1-9]\d*\)/.test(type);
    const text = mayNotGroup
      ? `CASE WHEN try_cast(${value} AS BIGINT)::VARCHAR = ${value} OR NOT ${isGrouped(tidySql(value))} THEN ${exact} END`
      : exact;
    return { text, cause: `is not a ${WHOLE_TYPES.includes(type) ? 'whole ' : ''}number that fits ${type}` };
  }
  if (kindOf(type) === 'date') {
    const cause = type === 'date' ? 'is not a date with no time of day' : 'is not a timestamp';
    return { text: dateText(value, type, style, inferred), cause };
  }
  return undefined;
}

function typedText(value: string, type: string): string {
  if (type === 'float' || type === 'double') return floatText(value);
  return `${value}${type === 'timestamp' ? '::TIMESTAMP' : ''}::VARCHAR`;
}

const KEYS = { number: ['nulls', 'decimal'], date: ['nulls', 'dateFormat'], other: ['nulls'] };

function rangeCheck(text: string, at: number, { min, max, means }: Range): ValueCheck {
  const limits = [min !== undefined && `at least ${min}`, max !== undefined && `at most ${max}`].filter(
    Boolean,
  );
  return {
    field: at,
    fails: `NOT (${text})::DOUBLE BETWEEN '${min ?? '-inf'}' AND '${max ?? 'inf'}'`,
    cause: `is not ${means ?? 'a valid value'}, which is ${limits.join(' and ')}`,
  };
}

/** `type` is the field's own, or the one inferred for it. */
export function convert(source: Source, at: number, type: string, style: Style): Conversion {
  const field = source.fields[at] as SourceField;
  const conversion = toType(field, at, type, style, source.mayHoldNul);
  if (!field.range) return conversion;
  const check = rangeCheck(conversion.text, at, field.range);
  const text = `CASE WHEN NOT (${check.fails}) THEN ${conversion.text} END`;
  return { ...conversion, text, checks: [...conversion.checks, check] };
}

function toType(field: SourceField, at: number, type: string, style: Style, mayHoldNul: boolean): Conversion {
  const { name } = field;
  const value = fieldSql(at);
  if (field.typed) return { name, type, text: typedText(value, type), checks: [] };
  if (type === 'string') {
    if (!mayHoldNul) return { name, type, text: value, checks: [] };
    // Python 3.10 cannot read a NUL from CSV.
    const check = { field: at, fails: `contains(${value}, chr(0))`, cause: 'holds a NUL character' };
    return { name, type, text: `CASE WHEN NOT ${check.fails} THEN ${value} END`, checks: [check] };
  }
  const read = readAs(value, type, style, field.type === undefined);
  if (!read) {
    throw new InputError(
      `column ${name} is declared ${type}, which CSV cannot hold`,
      'Declare it as string, or use Parquet.',
    );
  }
  const { text } = read;
  const fails = `CASE WHEN ${value} IS NULL THEN false WHEN (${text}) IS NULL THEN ${tidySql(value)} <> '' ELSE false END`;
  return { name, type, text, checks: [{ field: at, fails, cause: read.cause, keys: KEYS[kindOf(type)] }] };
}
