import picocolors from 'picocolors';
import stringWidth from 'string-width';
import type { Judgement } from '../../compare/types.js';
import { alignColumns } from '../columns.js';
import { oneLine } from '../escape.js';
import { wrap } from '../wrap.js';
import { NUMERIC_COLUMNS, viewOf } from './view.js';

export function comparisonText(
  judgement: Judgement,
  options: { enforced: boolean; colour: boolean; width?: number },
): string {
  const { bold, dim, red, green, yellow } = picocolors.createColors(options.colour);
  const view = viewOf(judgement, options.enforced);
  const { width = Infinity } = options;
  const indent = (lines: string[], by = '  '): string[] =>
    lines.flatMap((line) => wrap(oneLine(line), width - by.length, stringWidth)).map((line) => by + line);
  const rows = [view.header, ...view.rows.map(({ columns }) => columns.map(oneLine))];
  const align = (all: string[][]): string[] =>
    alignColumns(all, NUMERIC_COLUMNS).map((line) => line.trimEnd());
  // Where the columns do not fit, each cell's name takes a line of its own.
  const folded = align(rows).some((line) => stringWidth(line) + 2 > width);
  const [header = '', ...aligned] = align(folded ? rows.map(([, ...rest]) => [' ', ...rest]) : rows);
  const table = view.rows.flatMap(({ cell, columns, details }, index) => {
    const tone =
      cell.faults.length > 0
        ? red
        : { slower: yellow, faster: green, equivalent: String, inconclusive: String }[cell.verdict];
    return [
      ...(folded ? indent(columns.slice(0, 1)) : []),
      `  ${tone(aligned[index] ?? '')}`,
      ...indent(details, '      ').map((line) => dim(line)),
    ];
  });
  const tone = { failed: red, inconclusive: yellow, passed: green }[judgement.outcome];
  return [
    ...indent([view.title], '').map((line) => bold(line)),
    ...indent(view.context),
    '',
    `  ${dim(header)}`,
    ...table,
    ...indent([...view.total, ...view.unmatched]),
    '',
    ...indent([view.headline], '').map((line) => bold(tone(line))),
    ...indent([...view.faults, ...view.notes]),
  ].join('\n');
}
