import { InputError } from '../../base/errors.js';
import { groupBy } from '../../base/lists.js';
import { suggest } from '../../base/nearest.js';

export const namesOf = (named: { name: string }[]): string[] => named.map(({ name }) => name);

function exact(name: string): string {
  return name.normalize('NFKC').trim().toLowerCase();
}

function loose(name: string): string {
  return exact(name).replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}

function namedTwice(where: string, name: string, at: number, again: number): InputError {
  return new InputError(`${where}: columns ${at + 1} and ${again + 1} are both named ${name}`, 'Rename one.');
}

/** Looks up the positions in `header` that best match a name, whatever its case, spaces and punctuation. */
function positionsIn(header: string[]): (name: string) => number[] {
  const indexes = [(text: string) => text, exact, loose].map((form) => {
    const index = groupBy([...header.keys()], (at) => form(header[at] as string));
    index.delete('');
    return (name: string) => index.get(form(name));
  });
  return (name) => indexes.map((lookUp) => lookUp(name)).find(Boolean) ?? [];
}

/** Each column's position in `header`, or -1. */
export function findColumns(names: string[], header: string[]): number[] {
  const positionsOf = positionsIn(header);
  return names.map((name) => positionsOf(name)[0] ?? -1);
}

/** Each column's position in `header`, which must have it just once. `where` names the header. */
export function matchColumns(names: string[], header: string[], where: string, otherwise = ''): number[] {
  const taken = new Set(findColumns(names, header));
  const used = new Set<number>();
  const positionsOf = positionsIn(header);
  return names.map((name) => {
    const [at, again] = positionsOf(name);
    if (at === undefined || used.has(at)) {
      const spare = header.filter((cell, index) => cell.trim() !== '' && !taken.has(index));
      const hint = spare.length > 0 ? `${suggest(name, spare, 'Its other columns are')} ` : '';
      throw new InputError(
        `${where}: there is no column ${name}`,
        `${hint}Correct the file or the table's \`columns\`${otherwise}.`,
      );
    }
    if (again !== undefined) throw namedTwice(where, name, at, again);
    used.add(at);
    return at;
  });
}

/** Column names for a table that declares none. A nameless column is called what Spark calls it. */
export function namesFrom(header: string[], where: string): string[] {
  const names = header.map((cell, at) => cell.normalize('NFC').trim().replace(/\s+/g, ' ') || `_c${at}`);
  const seen = new Map<string, number>();
  for (const [at, name] of names.entries()) {
    const earlier = seen.get(name.toLowerCase());
    if (earlier !== undefined) throw namedTwice(where, name, earlier, at);
    seen.set(name.toLowerCase(), at);
  }
  return names;
}
