/** The item with the largest `size`: a finding gives its worst case as evidence. */
export function worst<T>(items: readonly T[], size: (item: T) => number): T | undefined {
  return items.reduce<T | undefined>((top, item) => (top && size(top) >= size(item) ? top : item), undefined);
}
