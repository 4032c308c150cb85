// What applications printed. It is never called right or wrong, only identical or not.
import { formatBytes } from '../../base/units.js';
import type { Cell } from '../../results/types.js';
import { present } from '../format.js';

export const printedBy = ({ status, printed }: Cell): Cell['printed'] =>
  status === 'ok' ? printed : undefined;

/** For a section's heading. */
export function printedSummary(cells: Cell[]): string | undefined {
  const texts = cells.flatMap((cell) => printedBy(cell) ?? []);
  if (texts.length < 2 || texts.every(({ bytes, varies }) => bytes === 0 && !varies)) return undefined;
  const isIdentical = texts.every(({ digest, varies }) => !varies && digest === texts[0]?.digest);
  return `printed text ${isIdentical ? '' : 'not '}identical`;
}

export const VARIES = 'Later executions printed other text.';

/** For the terminal, which does not show the text. */
export function printedNote(cell: Cell, pathOf: (file: string) => string): string[] {
  const printed = printedBy(cell);
  if (!printed || (printed.bytes === 0 && !printed.varies)) return [];
  return present(`printed ${formatBytes(printed.bytes)}: ${pathOf(printed.file)}`, printed.varies && VARIES);
}
