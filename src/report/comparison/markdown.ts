import type { Judgement } from '../../compare/types.js';
import { cellName } from '../../compare/wording.js';
import { hasFailures } from '../../results/cells.js';
import type { Run } from '../../results/types.js';
import { escapeMarkdown } from '../escape.js';
import { HEADER, nothingToCompare, NUMERIC_COLUMNS, viewOf } from './view.js';

const bullets = (lines: string[]): string => lines.map((line) => `- ${escapeMarkdown(line)}`).join('\n');
const tableRow = (fields: string[]): string => `| ${fields.join(' | ')} |`;

function section(judgement: Judgement, enforced: boolean): string[] {
  const view = viewOf(judgement, enforced);
  const header = [...HEADER, 'what else changed'];
  const rows = view.rows.map(({ columns, details, cell }) => {
    const fields = columns.map(escapeMarkdown);
    if (cell.faults.length > 0) fields[0] = `**${fields[0]}**`;
    return [...fields, details.map(escapeMarkdown).join('<br>')];
  });
  const rule = header.map((_, column) => (NUMERIC_COLUMNS.includes(column) ? '--:' : '---'));
  return [
    `### ${escapeMarkdown(view.title)}`,
    `**${escapeMarkdown(view.headline)}**`,
    bullets([...view.faults, ...view.notes]),
    [header, rule, ...rows].map(tableRow).join('\n'),
    bullets([...view.context, ...view.unmatched]),
  ];
}

/** For a CI job's summary. `measured` adds the cells of that run that failed by themselves. */
export function comparisonMarkdown(judgements: Judgement[], enforced: boolean, measured?: Run): string {
  const blocks = judgements.flatMap((judgement) => section(judgement, enforced));
  if (measured && judgements.length === 0) blocks.push(escapeMarkdown(nothingToCompare(measured.suite)));
  const broken = measured?.cells.filter((cell) => hasFailures({ ...measured, cells: [cell] })) ?? [];
  if (measured && broken.length > 0) {
    const lines = broken.map((cell) => `${cellName(cell)}: ${cell.problem?.message ?? cell.status}`);
    blocks.push(`### ${escapeMarkdown(measured.suite)}: cells that failed`, bullets(lines));
  }
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
