import { distinct } from '../../base/lists.js';
import type { Judgement } from '../../compare/types.js';
import { cellName } from '../../compare/wording.js';
import type { Cell, Run } from '../../results/types.js';
import { headlineOf } from '../conclusions.js';
import { sharedErrors } from '../content/errors.js';
import { isLong, queriesTable } from '../content/totals.js';
import { decisionsOf } from '../content/upgrade.js';
import { escapeMarkdown } from '../escape.js';
import { decisionBlocks, detailsBlock, markdownTable, totalBlocks } from '../markdown.js';
import { cautions, runNotes } from '../notes.js';
import { sectionsOf } from '../sections.js';
import { resultsTable } from '../tables.js';
import { nothingToCompare, NUMERIC_COLUMNS, viewOf } from './view.js';

const bullets = (lines: string[]): string => lines.map((line) => `- ${escapeMarkdown(line)}`).join('\n');
const tableRow = (fields: string[]): string => `| ${fields.join(' | ')} |`;

function section(judgement: Judgement, enforced: boolean): string[] {
  const view = viewOf(judgement, enforced);
  const header = [...view.header, 'what else changed'];
  const rows = view.rows.map(({ columns, details, cell }) => {
    const fields = columns.map(escapeMarkdown);
    if (cell.faults.length > 0) fields[0] = `**${fields[0]}**`;
    return [...fields, details.map(escapeMarkdown).join('<br>')];
  });
  const rule = header.map((_, column) => (NUMERIC_COLUMNS.includes(column) ? '--:' : '---'));
  // Each error stands once, further down.
  const faults = judgement.cells.flatMap(({ next, faults: own }) =>
    own.map(({ message }) => `${cellName(next)}: ${message.replace(`: ${next.problem?.message}`, '')}`),
  );
  return [
    `### ${escapeMarkdown(view.title)}`,
    `**${escapeMarkdown(view.headline)}**`,
    bullets([judgement.total?.fault ?? [], faults, view.total, view.notes].flat()),
    [header, rule, ...rows].map(tableRow).join('\n'),
    bullets([...view.context, ...view.unmatched]),
  ];
}

function resultBlocks(run: Run): string[] {
  const sections = sectionsOf(run);
  return [
    `### ${escapeMarkdown(run.suite)}: results`,
    `**${escapeMarkdown(headlineOf(run, sections))}**`,
    escapeMarkdown(runNotes(run).join(' ')),
    ...totalBlocks(run, '####'),
    markdownTable(isLong(run) ? queriesTable(run, sections) : resultsTable(sections)),
    bullets(distinct([...run.cells.flatMap(({ warnings }) => warnings ?? []), ...cautions(run)])),
    escapeMarkdown(nothingToCompare(run.suite)),
  ];
}

/** A comparison's table has the rows that differ already. */
function errorBlocks(cells: Cell[], withDetails: boolean): string[] {
  const broken = cells.filter(({ status, problem }) => problem && status !== 'inapplicable');
  const lines = sharedErrors(broken).flatMap(({ cause, remedy, details, cells: met }) => {
    const names = met.map(({ cell, place }) => `${cellName(cell)}${place ? ` (${place})` : ''}`);
    const advice = withDetails && remedy ? [`  - ${escapeMarkdown(remedy)}`] : [];
    return [
      bullets([`${names.join(', ')}: ${cause}`]),
      ...detailsBlock(withDetails ? details : [], 2),
      ...advice,
    ];
  });
  return lines.length > 0 ? ['### Errors', lines.join('\n')] : [];
}

/** For a CI job's summary. `measured` is the run that has just ended, if one has. */
export function comparisonMarkdown(judgements: Judgement[], enforced: boolean, measured?: Run): string {
  const decisions = measured ? decisionsOf(measured) : [];
  const explained = new Set(decisions.flatMap((decision) => decision.explained));
  const cells = measured?.cells ?? judgements.flatMap((judgement) => judgement.cells.map(({ next }) => next));
  const blocks = [
    ...decisions.flatMap(decisionBlocks),
    ...judgements.flatMap((judgement) => section(judgement, enforced)),
    ...(measured && judgements.length === 0 ? resultBlocks(measured) : []),
    ...errorBlocks(
      cells.filter((cell) => !explained.has(cell)),
      judgements.length === 0,
    ),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
