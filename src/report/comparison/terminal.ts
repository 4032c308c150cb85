import picocolors from 'picocolors';
import type { Judgement } from '../../compare/types.js';
import { alignColumns } from '../columns.js';
import { oneLine } from '../escape.js';
import { HEADER, NUMERIC_COLUMNS, viewOf } from './view.js';

export function comparisonText(
  judgement: Judgement,
  options: { enforced: boolean; colour: boolean },
): string {
  const { bold, dim, red, green, yellow } = picocolors.createColors(options.colour);
  const view = viewOf(judgement, options.enforced);
  const indent = (lines: string[], by = '  '): string[] => lines.map((line) => by + oneLine(line));
  const [header = '', ...aligned] = alignColumns(
    [HEADER, ...view.rows.map(({ columns }) => columns.map(oneLine))],
    NUMERIC_COLUMNS,
  ).map((line) => line.trimEnd());
  const table = view.rows.flatMap(({ cell, details }, index) => {
    const tone =
      cell.faults.length > 0
        ? red
        : { slower: yellow, faster: green, equivalent: String, inconclusive: String }[cell.verdict];
    return [`  ${tone(aligned[index] ?? '')}`, ...indent(details, '      ').map((line) => dim(line))];
  });
  const tone = { failed: red, inconclusive: yellow, passed: green }[judgement.outcome];
  return [
    bold(oneLine(view.title)),
    ...indent(view.context),
    '',
    `  ${dim(header)}`,
    ...table,
    ...indent(view.unmatched),
    '',
    bold(tone(view.headline)),
    ...indent([...view.faults, ...view.notes]),
  ].join('\n');
}
