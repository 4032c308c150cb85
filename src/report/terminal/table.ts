// The compact table that a run ends with. Its report has the rest.
import { join } from 'node:path';
import stringWidth from 'string-width';
import type { Finding } from '../../eventlog/types.js';
import { agrees, isSmoke } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import { alignColumns, tableLines } from '../columns.js';
import { printedNote } from '../content/printed.js';
import { isLong, totalSection } from '../content/totals.js';
import { ADVICE_FILE, adviceContent } from '../content/tuning.js';
import { decisionsOf } from '../content/upgrade.js';
import { oneLine } from '../escape.js';
import { distinct } from '../../base/lists.js';
import { cautions, cellCautions, runNotes } from '../notes.js';
import { sectionsOf, type CellRow, type Section } from '../sections.js';
import { joinsNote, nativeNote, statementTimes, writtenBy } from '../tables.js';
import {
  createScreen,
  terminalLines,
  toTerminal,
  verbatim,
  type Screen,
  type TerminalOptions,
} from '../writers/terminal.js';
import { DETAIL_INDENT, longBlocks, problemLines, type RunScreen } from './long.js';

type TableOptions = TerminalOptions & { dir?: string };

const WIDEST_ROW = 100;

function columnsOf(row: CellRow, screen: Screen): string[] {
  return [
    oneLine(row.label),
    row.time,
    row.interval && screen.quiet(`(${row.interval})`),
    row.jobs && screen.quiet(`jobs ${row.jobs}`),
    row.startup && `start-up ${row.startup}`,
    screen[row.tone](row.outcome),
  ];
}

/** Tuning a wrong answer is beside the point. */
function findingsOf({ cell }: CellRow, { showsFindings }: RunScreen): Finding[] {
  return cell.status === 'wrong-answer' || !showsFindings ? [] : (cell.findings ?? []);
}

/** A verdict that does not fit goes under its row. If the rest does not fit either, it flows under the label. */
function foldedRow(row: CellRow, line: string, screen: RunScreen): string[] {
  const start = line.slice(0, -screen[row.tone](row.outcome).length).trimEnd();
  if (stringWidth(start) <= screen.width)
    return [start, ...screen.paragraph(row.outcome, DETAIL_INDENT, screen[row.tone])];
  const [label = '', ...figures] = columnsOf(row, createScreen({}));
  return [
    ...screen.paragraph(label, 2),
    ...screen.paragraph(figures.filter(Boolean).join('  '), 4, screen[row.tone]),
  ];
}

/** Among the many cells of a sweep, the one with the lowest time. */
function isMarked({ effects }: Section, { rank }: CellRow): boolean {
  return effects.rows.length > 0 && Boolean(rank?.fastest);
}

function rowLines(section: Section, row: CellRow, columns: string, screen: RunScreen): string[] {
  const margin = isMarked(section, row) ? '* ' : '  ';
  const line = `${margin}${columns}`.trimEnd();
  const observed = oneLine(row.observations.join('; '));
  const inline = stringWidth(`  ${columns}  ${observed}`) <= Math.min(screen.width, WIDEST_ROW);
  const details = [
    ...(observed && !inline ? [observed] : []),
    ...writtenBy(row),
    ...nativeNote(row),
    ...joinsNote(section, row),
    ...statementTimes(section, row),
    ...findingsOf(row, screen).map(({ kind, message }) => `${kind}: ${message}`),
  ];
  return [
    ...(stringWidth(line) > screen.width
      ? foldedRow(row, line, screen)
      : [inline ? `${margin}${columns}  ${observed}`.trimEnd() : line]),
    ...(row.problem ? problemLines(row.problem, row.tone, screen) : []),
    ...printedNote(row.cell, (file) => join(screen.dir, file)).map((line) => verbatim(line, DETAIL_INDENT)),
    ...details.flatMap((detail) => screen.paragraph(detail, DETAIL_INDENT)),
    ...cellCautions(row.cell).flatMap((note) => screen.paragraph(note, DETAIL_INDENT, screen.warn)),
  ];
}

function titleLines(name: string, title: string | undefined, screen: RunScreen): string[] {
  const line = screen.bold(oneLine(name)) + (title ? `  ${oneLine(title)}` : '');
  if (stringWidth(line) <= screen.width) return [line];
  const under = title ? screen.paragraph(oneLine(title), 0) : [];
  return [...screen.paragraph(oneLine(name), 0, screen.bold), ...under];
}

const provesLittle = ({ answer, notCompared }: Cell): boolean =>
  notCompared !== undefined || (!answer?.noMain && (!answer?.rows || answer.onlyNulls === true));

function headingLines(section: Section, rowWidth: number, screen: RunScreen): string[] {
  const { name, query, agreement, rows } = section;
  const heading = titleLines(name, query.title, screen).join('  ');
  const wrong = rows.some(({ cell }) => cell.status === 'wrong-answer');
  const doubtful = rows.some(({ cell }) => cell.status === 'ok' && (!agrees(cell) || provesLittle(cell)));
  const paint = screen[wrong ? 'bad' : doubtful ? 'warn' : 'quiet'];
  const answer = paint(agreement);
  const gap = Math.max(3, Math.min(rowWidth, screen.width) - stringWidth(heading + answer));
  const line = heading + ' '.repeat(gap) + answer;
  if (stringWidth(line) <= screen.width) return [line];
  return [...titleLines(name, query.title, screen), ...screen.paragraph(agreement, 2, paint)];
}

function sectionBlocks(run: Run, screen: RunScreen): string[][] {
  const sections = sectionsOf(run);
  const rows = sections.flatMap((section) => section.rows);
  const columns = (row: CellRow): string[] => columnsOf(row, screen);
  const align = (some: CellRow[]): string[] => alignColumns(some.map(columns), [1]);
  // Columns line up across queries, unless one query's long labels would push all the others too wide.
  const together = align(rows);
  const fits = stringWidth(together[0] ?? '') + 2 <= Math.min(screen.width, WIDEST_ROW);
  const tables = sections.map((section) => {
    const lines = fits ? together.splice(0, section.rows.length) : align(section.rows);
    return [
      ...headingLines(section, stringWidth(lines[0] ?? '') + 2, screen),
      ...section.rows.flatMap((row, index) => rowLines(section, row, lines[index] ?? '', screen)),
      ...tableLines(section.effects).flatMap((line, at) =>
        at === 0 ? ['', `  ${screen.quiet(line)}`] : `  ${line}`,
      ),
    ];
  });
  const legend = [
    rows.some((row) => row.interval) && 'Brackets hold 95% intervals, each of the time or ratio before it.',
    sections.some(({ effects }) => effects.rows.length > 0) &&
      "* has the lowest time, which among many cells flatters it. An axis's effect is the mean over all choices of the others.",
    rows.some((row) => row.jobs) && '"jobs" is the part of the time spent in Spark jobs.',
    rows.some((row) => findingsOf(row, screen).length > 0) && 'Findings describe one typical sample.',
  ].filter(Boolean);
  const remedies = rows.flatMap((row) => findingsOf(row, screen)).map((one) => `${one.kind}: ${one.remedy}`);
  return [
    ...tables,
    terminalLines(totalSection(run), screen),
    distinct(remedies).flatMap((remedy) => screen.paragraph(remedy, 0)),
    legend.length > 0 ? screen.paragraph(legend.join(' '), 0, screen.quiet) : [],
  ];
}

/** The results of a run, for a terminal. */
export function renderTable(run: Run, options: TableOptions): string {
  const screen = { ...createScreen(options), dir: options.dir ?? '', showsFindings: !isSmoke(run) };
  const body = isLong(run) ? [...longBlocks(run, screen), []] : sectionBlocks(run, screen);
  const notes = cautions(run).flatMap((caution) => screen.paragraph(`note: ${caution}`, 0, screen.warn));
  const about = runNotes(run).flatMap((note) => screen.paragraph(note, 0));
  const blocks = [
    ...decisionsOf(run).map((decision) => terminalLines(decision.section, screen)),
    [...titleLines(run.suite, run.title, screen), ...about],
    ...body.slice(0, -1),
    [...(body.at(-1) ?? []), ...notes],
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

/** Only the tables of its queries. */
export function renderQueries(run: Run, options: TableOptions): string {
  const screen = { ...createScreen(options), dir: options.dir ?? '', showsFindings: true };
  return sectionBlocks(run, screen).slice(0, sectionsOf(run).length).flat().join('\n');
}

/** The advice of a tuning run. Its report has the cells. */
export function renderTuning(run: Run, { dir = '', ...options }: TableOptions): string {
  if (!run.tuning) return '';
  return [
    toTerminal({ content: adviceContent(run, `${oneLine(run.suite)}: `) }, options),
    '',
    `Settings: ${join(dir, ADVICE_FILE)}`,
    `Report:   ${join(dir, 'report.html')}`,
    `Chart${run.queries.length > 1 ? 's:' : ': '}   ${join(dir, 'charts')}`,
  ].join('\n');
}
