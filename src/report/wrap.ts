/** Breaks text into lines no wider than `limit`: at spaces where it can, then after punctuation, then anywhere. */
export function wrap(text: string, limit: number, widthOf: (text: string) => number): string[] {
  const fits = (piece: string): boolean => widthOf(piece.trimEnd()) <= limit;
  if (fits(text)) return [text];
  const pieces = text
    .split(/(?<= )/)
    .flatMap((word) => (fits(word) ? [word] : word.split(/(?<=[-_.=,/])/)))
    .flatMap((part) => (fits(part) ? [part] : [...part]));
  const lines: string[] = [];
  let line = '';
  for (const piece of pieces) {
    if (line && !fits(line + piece)) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  }
  return [...lines, line.trimEnd()];
}
