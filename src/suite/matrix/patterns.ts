// The words of --query: names, globs such as q1*, and ranges such as q3-q7.
import picomatch from 'picomatch';
import { distinct } from '../../base/lists.js';

/** q14 also stands for q14a and q14b. */
function placesOf(end: string, ids: string[]): number[] {
  const isPart = (id: string): boolean =>
    /\d$/.test(end) && id.startsWith(end) && /^[a-z]$/.test(id.slice(end.length));
  return ids.includes(end) ? [ids.indexOf(end)] : ids.flatMap((id, at) => (isPart(id) ? at : []));
}

function matching(word: string, ids: string[]): string[] {
  const named = placesOf(word, ids);
  if (named.length > 0) return ids.filter((_, at) => named.includes(at));
  if (/[*?[]/.test(word)) return ids.filter((id) => picomatch.isMatch(id, word, { bash: true }));
  // A name may hold a hyphen itself.
  for (const { index, 0: mark } of word.matchAll(/-|\.\./g)) {
    const first = placesOf(word.slice(0, index), ids).at(0);
    const last = placesOf(word.slice(index + mark.length), ids).at(-1);
    if (first !== undefined && last !== undefined) return ids.slice(first, last + 1);
  }
  return [];
}

/** A word that matches nothing stays, for the error that names it. */
export function expandIds(words: string[], ids: string[]): string[] {
  return distinct(
    words.flatMap((word) => {
      const found = matching(word, ids);
      return found.length > 0 ? found : word;
    }),
  );
}
