// What applications printed, in a report.
import { groupBy, listSome } from '../../base/lists.js';
import { formatBytes } from '../../base/units.js';
import { printedBy, VARIES } from '../content/printed.js';
import { code, paragraphs, type Blocks } from '../document.js';
import { present } from '../format.js';
import type { CellRow, Section } from '../sections.js';
import type { StoredFiles } from '../stored.js';

const MOST_LINES = 200;

/** Each distinct text once, with the cells that printed it and their times. */
export function printedTexts({ rows }: Section, files: StoredFiles): Blocks {
  const printing = rows.filter(({ cell }) => printedBy(cell));
  if (printing.every(({ cell }) => cell.printed?.bytes === 0)) return [];
  const keyOf = ({ cell: { printed } }: CellRow): unknown => (printed?.varies ? printed : printed?.digest);
  return [...groupBy(printing, keyOf).values()].map((same) => {
    const { file = '', bytes = 0, varies } = same[0]?.cell.printed ?? {};
    const names = same.map(({ label, time }) => `${label} (${time})`);
    const start = files.printed.get(file);
    const lines = start?.toString().split('\n') ?? [];
    const isCut = lines.length > MOST_LINES + 1 || (start?.length ?? 0) < bytes;
    const what = bytes === 0 ? 'nothing' : same.length > 1 ? 'identical text' : 'this text';
    const about = present(
      `${listSome(names, Infinity)} printed ${what}.`,
      varies && VARIES,
      !start && `${file} is missing from the run folder.`,
      start && isCut && `This is the start of ${formatBytes(bytes)} in ${file}.`,
    );
    const text = lines.slice(0, MOST_LINES).join('\n').trimEnd();
    return [paragraphs(about.join(' ')), code(text, { keepsColumns: true })];
  });
}
