import { distinct } from '../../base/lists.js';

const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;
const SIGNIFICANT_DIGITS = 4;
const PLACES = { least: 2, most: 8 };

/** It reads decimal text exactly, where a float would lose the digits of a wide decimal. */
function withPlaces(text: string, places: number): string {
  const options = { minimumFractionDigits: places, maximumFractionDigits: places, useGrouping: false };
  return new Intl.NumberFormat('en', options).format(text as `${number}`);
}

/**
 * A column of numbers, all with the places that give the smallest four digits, or more if two would then look equal.
 * A column that needs too many places stays as it is.
 */
export function rounded(texts: string[]): string[] {
  const numbers = distinct(texts.filter((text) => NUMBER.test(text)));
  const sizes = numbers.map((text) => Math.abs(Number(text))).filter((size) => size > 0);
  if (sizes.length === 0 || numbers.some((text) => /e/i.test(text))) return texts;
  const written = Math.max(...numbers.map((text) => text.split('.')[1]?.length ?? 0));
  const needed = SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(Math.min(...sizes)));
  for (let places = Math.max(PLACES.least, needed); places < written && places <= PLACES.most; places++) {
    const round = (text: string): string => (NUMBER.test(text) ? withPlaces(text, places) : text);
    // Floats that differ only in their last bits are the same number to a reader.
    const apart = distinct(numbers.map((text) => withPlaces(text, PLACES.most))).length;
    if (distinct(numbers.map(round)).length === apart) return texts.map(round);
  }
  return texts;
}
