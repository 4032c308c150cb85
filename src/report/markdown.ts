import { groupBy, listSome } from '../base/lists.js';
import type { Run } from '../results/types.js';
import { tableLines } from './columns.js';
import { conclusionOf, headlineOf } from './conclusions.js';
import { answerTable } from './content/answer.js';
import { operatorsTable, operatorTree } from './content/operators.js';
import { printedTexts } from './content/printed.js';
import { sourcesOf, type Source } from './content/sources.js';
import { isLong, queriesTable, totalsView } from './content/totals.js';
import { adviceOf } from './content/tuning.js';
import { decisionsOf, type Decision, type DecisionGroup } from './content/upgrade.js';
import { escapeMarkdown as text, markdownCode } from './escape.js';
import { commandOf, conversionNote, environmentOf, methodOf } from './method.js';
import { cautions, runNotes } from './notes.js';
import { sectionsOf, type CellRow, type Section } from './sections.js';
import type { StoredFiles } from './stored.js';
import type { TextTable } from './content/table.js';
import {
  againstTable,
  costTable,
  dataTable,
  listingTable,
  remarksOn,
  verdictTable,
  workTable,
} from './tables.js';

export function markdownTable({ columns, rows }: TextTable): string {
  if (rows.length === 0) return '';
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  return [
    line(columns.map(({ name }) => text(name))),
    line(columns.map(({ numeric }) => (numeric ? '--:' : '---'))),
    ...rows.map((row) => line(row.map(text))),
  ].join('\n');
}

/** A list item's rows of data. */
export function detailsBlock(details: string[] = [], indent: number): string[] {
  return details.length > 0 ? [markdownCode(details.join('\n')).replace(/^/gm, ' '.repeat(indent))] : [];
}

export function decisionBlocks({ title, headline, groups }: Decision): string[] {
  const entryLines = ({ text: about, lines, details }: DecisionGroup['entries'][number]): string[] => [
    `- ${lines.map(text).join('<br>')}`,
    ...(about ? [`  - ${text(about)}`] : []),
    ...detailsBlock(details, 4),
  ];
  return [
    `## ${text(title)}`,
    `**${text(headline)}**`,
    ...groups.flatMap((group) => [`### ${text(group.title)}`, group.entries.flatMap(entryLines).join('\n')]),
  ];
}

function adviceBlocks(run: Run): string[] {
  const advice = adviceOf(run);
  if (!advice) return [];
  return [
    '## Advice',
    `**${text(advice.headline)}** ${text(advice.proof.join(' '))}`,
    markdownTable(advice.settings),
    advice.flags ? markdownCode(advice.flags, 'sh') : '',
    advice.rejected.map((line) => `- Rejected ${text(line)}`).join('\n'),
    ...advice.remarks.map(text),
  ];
}

export function totalBlocks(run: Run, heading: string): string[] {
  const totals = totalsView(run);
  return totals
    ? [`${heading} ${text(totals.title)}`, markdownTable(totals.table), ...totals.remarks.map(text)]
    : [];
}

function remarks(section: Section, row: CellRow): string[] {
  const { problem } = row;
  const items = [
    problem?.message,
    problem?.remedy,
    problem?.log && `log: ${problem.log}`,
    ...remarksOn(section, row),
  ];
  const lines = items.flatMap((item) => (item ? `  - ${text(item)}` : []));
  lines.splice(1, 0, ...detailsBlock(problem?.details, 4));
  return lines.length > 0 ? [`- ${text(row.label)}`, ...lines] : [];
}

/** Each distinct plan once. */
function planBlocks({ rows }: Section, { plans }: StoredFiles): string[] {
  const planned = rows.filter(({ cell }) => cell.plan);
  return [...groupBy(planned, ({ cell }) => plans.get(cell.plan ?? '') ?? '')].flatMap(([plan, same]) => {
    const names = text(
      listSome(
        same.map(({ label }) => label),
        4,
      ),
    );
    return plan
      ? [`The final plan of ${names}:`, markdownCode(plan)]
      : `The plan of ${names} is missing from the run folder.`;
  });
}

function operatorBlocks({ rows }: Section, files: StoredFiles): string[] {
  return rows.flatMap(({ cell, label }) => {
    const operators = files.operators.get(cell.operators ?? '');
    if (!operators?.length) return [];
    const tree = tableLines(operatorsTable(operatorTree(operators))).join('\n');
    return [`The operators of ${text(label)}, in one typical sample:`, markdownCode(tree)];
  });
}

function sourceBlocks({ file, about, text: code, pseudocode }: Source): string[] {
  return [
    `#### ${text(file)}`,
    text(about),
    pseudocode ? markdownCode(pseudocode) : '',
    code && markdownCode(code, file.endsWith('.py') ? 'python' : 'sql'),
  ];
}

function sectionBlocks(section: Section, files: StoredFiles): string[] {
  const answer = answerTable(section, files);
  return [
    Object.keys(section.config).length > 0 ? `### ${text(section.name)}` : '',
    `${text(section.agreement)}.`,
    markdownTable(verdictTable(section)),
    markdownTable(section.effects),
    section.rows.flatMap((row) => remarks(section, row)).join('\n'),
    ...printedTexts(section, files).flatMap((one) => [text(one.caption), one.text && markdownCode(one.text)]),
    markdownTable(workTable(section)),
    markdownTable(costTable(section)),
    text(answer.caption),
    answer.table ? markdownTable(answer.table) : '',
    ...planBlocks(section, files),
    ...operatorBlocks(section, files),
  ];
}

/** `charts` have paths relative to the Markdown file. */
export function renderMarkdown(
  run: Run,
  files: StoredFiles,
  charts: { query?: string; path: string }[],
): string {
  const sections = sectionsOf(run);
  const titled = (name: string, title?: string): string => text(title ? `${name}: ${title}` : name);
  const listing = markdownTable(listingTable(run));
  const blocks = [
    `# ${titled(run.suite, run.title)}`,
    text(runNotes(run).join(' ')),
    ...adviceBlocks(run),
    ...decisionsOf(run).flatMap(decisionBlocks),
    ...(isLong(run) ? totalBlocks(run, '##') : []),
    ...charts
      .filter(({ query }) => query === undefined)
      .map(({ path }) => `![Chart of all queries](${encodeURI(path)})`),
    '## Conclusions',
    text(headlineOf(run, sections)),
    ...(isLong(run)
      ? [markdownTable(queriesTable(run, sections))]
      : [
          sections
            .map((section) => `- **${text(section.name)}**: ${text(conclusionOf(run, section))}`)
            .join('\n'),
          ...totalBlocks(run, '###'),
        ]),
    ...cautions(run).map((caution) => `> ${text(caution)}`),
    ...(run.against ? [`## Against ${text(run.against.ref)}`, markdownTable(againstTable(run))] : []),
    ...run.queries.flatMap((query) => [
      `## ${titled(query.id, query.title)}`,
      ...charts
        .filter((chart) => chart.query === query.id)
        .map(({ path }) => `![Chart of ${text(query.id)}](${encodeURI(path)})`),
      ...sections.filter((one) => one.query === query).flatMap((section) => sectionBlocks(section, files)),
      '### Source',
      ...sourcesOf(run, query).flatMap(sourceBlocks),
    ]),
    '## Method',
    ...methodOf(run),
    '## Environment',
    environmentOf(run)
      .map(([name, value]) => `- ${text(`${name}: ${value}`)}`)
      .join('\n'),
    '## Data',
    conversionNote(run),
    markdownTable(dataTable(run)),
    listing && `### Files in HDFS\n\n${listing}`,
    '## Repeat this run',
    markdownCode(commandOf(run), 'sh'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
