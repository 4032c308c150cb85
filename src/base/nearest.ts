import { closest, distance } from 'fastest-levenshtein';

/** The known name that `name` is most likely a slip for, if any is close. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const lower = known.map((candidate) => candidate.toLowerCase());
  const best = closest(name.toLowerCase(), lower);
  const close = distance(name.toLowerCase(), best) <= Math.max(2, Math.floor(name.length / 3));
  return close ? known[lower.indexOf(best)] : undefined;
}

export function didYouMean(name: string, known: readonly string[]): string | undefined {
  const guess = nearest(name, known);
  return guess ? `Did you mean ${guess}?` : undefined;
}

/** The remedy for an unknown name. */
export function suggest(name: string, known: readonly string[], lead = 'Use one of'): string {
  const all = known.length > 0 ? `${lead}: ${known.join(', ')}.` : 'There are none to choose from.';
  return didYouMean(name, known) ?? all;
}
