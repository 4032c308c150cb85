// Reads the values of options.
import { InvalidArgumentError } from 'commander';
import { parseDuration } from '../../base/units.js';

type Parser<T> = (text: string) => T;

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Parser<number> {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number, ${range}.`);
  };
}

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('Give a number above 0, such as 0.1.');
}

/** "5%" as 0.05. */
export function percentage(text: string): number {
  const value = /^\d+(\.\d+)?%$/.test(text) ? parseFloat(text) / 100 : 0;
  if (value > 0) return value;
  throw new InvalidArgumentError('Give a percentage above 0, such as 5%.');
}

/** In seconds. */
export function duration(text: string): number {
  const seconds = parseDuration(text);
  if (seconds !== undefined) return seconds;
  throw new InvalidArgumentError('Give a duration such as 90s, 10m or 1h.');
}

/** Comma-separated and repeatable. */
export function commaList(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('Give names separated by commas.');
  return [...earlier, ...items];
}

/** A parser for --format: comma-separated, repeatable, and each one of `known`. */
export function formatList<T extends string>(known: readonly T[]): (text: string, earlier?: T[]) => T[] {
  return (text, earlier) => {
    const formats = commaList(text.toLowerCase(), earlier) as T[];
    if (formats.every((format) => known.includes(format))) return [...new Set(formats)];
    throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
  };
}

/** NAME=VALUE, repeatable. */
export function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [text.slice(0, at).trim()]: text.slice(at + 1) };
}

/** NAME=V1,V2, repeatable, where \, is a comma inside a value. */
export function valueLists(flag: string) {
  return (text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> => {
    const [name = '', values = ''] = Object.entries(assignment(text))[0] ?? [];
    if (Object.hasOwn(earlier, name))
      throw new InvalidArgumentError(`Give all values of ${name} in one ${flag}.`);
    return { ...earlier, [name]: values.split(/(?<!\\),/).map((value) => value.replaceAll('\\,', ',')) };
  };
}

export function counterThreshold(text: string): number {
  const value = percentage(text);
  if (value >= 0.01) return value;
  throw new InvalidArgumentError('Give 1% or more: smaller changes of a counter are not reported.');
}
