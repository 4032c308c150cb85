import { closest, distance } from 'fastest-levenshtein';

/** The known name that `name` is most likely a slip for, if any is close. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const lower = known.map((candidate) => candidate.toLowerCase());
  const best = closest(name.toLowerCase(), lower);
  const close = distance(name.toLowerCase(), best) <= Math.max(2, Math.floor(name.length / 3));
  return close ? known[lower.indexOf(best)] : undefined;
}

/** The remedy for an unknown name. */
export function suggest(name: string, known: readonly string[], lead = 'Use one of'): string {
  const guess = nearest(name, known);
  if (guess) return `Did you mean ${guess}?`;
  return known.length > 0 ? `${lead}: ${known.join(', ')}.` : 'There are none to choose from.';
}
