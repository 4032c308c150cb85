import type { Run } from '../results/types.js';
import { conclusionOf, headlineOf } from './conclusions.js';
import { escapeMarkdown as text, markdownCode } from './escape.js';
import { commandOf, conversionNote, environmentOf, methodOf } from './method.js';
import { cautions, runNotes } from './notes.js';
import { sectionsOf, type CellRow, type Section } from './sections.js';
import type { StoredFiles } from './stored.js';
import {
  againstTable,
  answerTable,
  dataTable,
  remarksOn,
  verdictTable,
  workTable,
  type TextTable,
} from './tables.js';

function table({ columns, rows }: TextTable): string {
  if (rows.length === 0) return '';
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  return [
    line(columns.map(({ name }) => text(name))),
    line(columns.map(({ numeric }) => (numeric ? '--:' : '---'))),
    ...rows.map((row) => line(row.map(text))),
  ].join('\n');
}

function remarks(section: Section, row: CellRow): string[] {
  const { problem } = row.cell;
  const items = [
    problem?.message,
    problem?.remedy,
    problem?.log && `log: ${problem.log}`,
    ...remarksOn(section, row),
  ];
  const lines = items.flatMap((item) => (item ? `  - ${text(item)}` : []));
  if (problem?.details?.length)
    lines.splice(1, 0, markdownCode(problem.details.join('\n')).replace(/^/gm, '    '));
  return lines.length > 0 ? [`- ${text(row.label)}`, ...lines] : [];
}

function sectionBlocks(section: Section, files: StoredFiles): string[] {
  const answer = answerTable(section, files);
  return [
    Object.keys(section.config).length > 0 ? `### ${text(section.name)}` : '',
    `${text(section.agreement)}.`,
    table(verdictTable(section)),
    section.rows.flatMap((row) => remarks(section, row)).join('\n'),
    table(workTable(section)),
    text(answer.caption),
    answer.table ? table(answer.table) : '',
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
  const blocks = [
    `# ${titled(run.suite, run.title)}`,
    text(runNotes(run).join(' ')),
    '## Conclusions',
    text(headlineOf(run, sections)),
    sections.map((section) => `- **${text(section.name)}**: ${text(conclusionOf(run, section))}`).join('\n'),
    ...cautions(run).map((caution) => `> ${text(caution)}`),
    ...(run.against ? [`## Against ${text(run.against.ref)}`, table(againstTable(run))] : []),
    ...run.queries.flatMap(({ id, title }) => [
      `## ${titled(id, title)}`,
      ...charts
        .filter(({ query }) => query === id)
        .map(({ path }) => `![Chart of ${text(id)}](${encodeURI(path)})`),
      ...sections.filter(({ query }) => query.id === id).flatMap((section) => sectionBlocks(section, files)),
    ]),
    '## Method',
    ...methodOf(run),
    '## Environment',
    environmentOf(run)
      .map(([name, value]) => `- ${text(`${name}: ${value}`)}`)
      .join('\n'),
    '## Data',
    conversionNote(run),
    table(dataTable(run)),
    '## Repeat this run',
    markdownCode(commandOf(run), 'sh'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
