import { InputError } from '../../base/errors.js';
import { suggest } from '../../base/nearest.js';
import type { Column } from '../../suite/model/types.js';

function exact(name: string): string {
  return name.normalize('NFKC').trim().toLowerCase();
}

function loose(name: string): string {
  return exact(name).replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}

/** Looks up the positions in `header` that best match a name, whatever its case, spaces and punctuation. */
function positionsIn(header: string[]): (name: string) => number[] {
  const indexes = [(text: string) => text, exact, loose].map((form) => {
    const index = new Map<string, number[]>();
    for (const [at, key] of header.map(form).entries()) {
      // Two are enough to show that a name is repeated.
      if (key !== '') index.set(key, [...(index.get(key) ?? []), at].slice(0, 2));
    }
    return (name: string) => index.get(form(name));
  });
  return (name) =>
    indexes.reduce<number[] | undefined>((found, lookUp) => found ?? lookUp(name), undefined) ?? [];
}

/** Each column's position in `header`, or -1. */
export function findColumns(columns: Pick<Column, 'name'>[], header: string[]): number[] {
  const positionsOf = positionsIn(header);
  return columns.map(({ name }) => positionsOf(name)[0] ?? -1);
}

/** Each column's position in `header`, which must have it just once. `where` names the header. */
export function matchColumns(
  columns: Pick<Column, 'name'>[],
  header: string[],
  where: string,
  otherwise = '',
): number[] {
  const taken = new Set(findColumns(columns, header));
  const used = new Set<number>();
  const positionsOf = positionsIn(header);
  return columns.map(({ name }) => {
    const [at, again] = positionsOf(name);
    if (at === undefined || used.has(at)) {
      const spare = header.filter((cell, index) => cell.trim() !== '' && !taken.has(index));
      const hint = spare.length > 0 ? `${suggest(name, spare, 'Its other columns are')} ` : '';
      throw new InputError(
        `${where}: there is no column ${name}`,
        `${hint}Correct the file or the table's \`columns\`${otherwise}.`,
      );
    }
    if (again !== undefined) {
      throw new InputError(
        `${where}: columns ${at + 1} and ${again + 1} are both named ${name}`,
        'Rename one.',
      );
    }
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
    if (earlier !== undefined) {
      throw new InputError(
        `${where}: columns ${earlier + 1} and ${at + 1} are both named ${name}`,
        'Rename one.',
      );
    }
    seen.set(name.toLowerCase(), at);
  }
  return names;
}
