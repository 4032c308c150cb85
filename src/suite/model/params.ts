import { InputError } from '../../base/errors.js';
import { quote } from './problems.js';
import type { Scalar } from './types.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function significantDigits(text: string): string {
  return text
    .replace(/e.*|\D/gi, '')
    .replace(/^0+/, '')
    .replace(/(?<!0)0+$/, '');
}

/** The number that `text` spells, if a JSON number holds every digit of it. */
export function exactNumber(text: string): number | undefined {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  if (!Number.isFinite(value) || (/^[+-]?\d+$/.test(text) && !Number.isSafeInteger(value))) return undefined;
  return significantDigits(String(value)) === significantDigits(text) ? value : undefined;
}

function truth(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
}

/** A number with more digits than a parameter can carry. */
export function losesDigits(text: string): boolean {
  return NUMBER.test(text) && !/^0\d/.test(text) && exactNumber(text) === undefined;
}

/** The value of unquoted text. A code such as 007, a date and a very long number stay text. */
export function inferValue(text: string): Scalar {
  return truth(text) ?? (/^[+-]?0\d/.test(text) ? undefined : exactNumber(text)) ?? text;
}

/** `text` as a new value of a parameter, in the type of its declared value. */
export function paramValue(name: string, text: string, params: Record<string, Scalar>): Scalar {
  if (!Object.hasOwn(params, name)) return inferValue(text);
  const declared = params[name];
  if (typeof declared === 'string') return text;
  const value = typeof declared === 'number' ? exactNumber(text.trim()) : truth(text.trim());
  if (value !== undefined) return value;
  const kind = typeof declared === 'number' ? 'a number of up to 15 digits' : 'true or false';
  throw new InputError(
    `parameter ${name} takes ${kind}, not ${quote(text)}`,
    `Give a value like ${String(declared)}, or declare the parameter as text by quoting its value in the suite.`,
  );
}
