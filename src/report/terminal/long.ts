import { join } from 'node:path';
import { distinct, listSome } from '../../base/lists.js';
import { cellName } from '../../compare/wording.js';
import { failure } from '../../results/notes.js';
import type { Problem, Run } from '../../results/types.js';
import { sharedErrors } from '../content/errors.js';
import type { Tone } from '../content/table.js';
import { queriesTable, totalSection } from '../content/totals.js';
import { decisionsOf } from '../content/upgrade.js';
import { table } from '../document.js';
import { cellCautions } from '../notes.js';
import { sectionsOf } from '../sections.js';
import { terminalLines, verbatim, type Screen } from '../writers/terminal.js';

export const DETAIL_INDENT = 6;

export interface RunScreen extends Screen {
  /** The run folder, as the paths of logs should start. */
  dir: string;
  /** Not in a smoke run, whose one sample is mostly the JVM warming up. */
  showsFindings: boolean;
}

export function problemLines(
  { message, details = [], remedy, log }: Problem,
  tone: Tone,
  screen: RunScreen,
): string[] {
  return [
    ...screen.paragraph(message, DETAIL_INDENT, screen[tone]),
    ...details.map((detail) => verbatim(detail, DETAIL_INDENT + 2)),
    ...(remedy ? screen.paragraph(remedy, DETAIL_INDENT) : []),
    ...(log ? [verbatim(`log: ${join(screen.dir, log)}`, DETAIL_INDENT)] : []),
  ];
}

/** One line for each query, then each error once. Findings are left to the report. */
export function longBlocks(run: Run, screen: RunScreen): string[][] {
  const explained = new Set(decisionsOf(run).flatMap((decision) => decision.explained));
  const broken = run.cells.filter(
    (cell) => cell.problem && cell.status !== 'inapplicable' && !explained.has(cell),
  );
  const errors = sharedErrors(broken).map(({ cause, remedy, details, cells }) => {
    const names = cells.map(cellName);
    const places = distinct(cells.flatMap(({ problem }) => problem?.place ?? []));
    const place = places.length === 1 ? places[0] : undefined;
    const problem = { ...failure(cause, place), details, remedy, log: cells[0]?.problem?.log };
    return [...screen.paragraph(listSome(names, 4), 2), ...problemLines(problem, 'bad', screen)];
  });
  const doubts = run.cells.flatMap((cell) => cellCautions(cell, `${cellName(cell)}: `));
  return [
    terminalLines(table(queriesTable(run, sectionsOf(run))), screen),
    ...errors,
    distinct(doubts).flatMap((note) => screen.paragraph(note, 2, screen.warn)),
    terminalLines(totalSection(run), screen),
  ];
}
