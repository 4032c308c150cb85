import { InvalidArgumentError } from 'commander';
import { commaList } from '../api/options/values.js';

/** A parser for --format: comma-separated, repeatable, and each one of `known`. */
export function formatList<T extends string>(known: readonly T[]): (text: string, earlier?: T[]) => T[] {
  return (text, earlier) => {
    const formats = commaList(text.toLowerCase(), earlier) as T[];
    if (formats.every((format) => known.includes(format))) return [...new Set(formats)];
    throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
  };
}
