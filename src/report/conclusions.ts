import stringWidth from 'string-width';
import { plural } from '../base/units.js';
import { agrees, isSmoke } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { groupBy, listSome, tally } from '../base/lists.js';
import { isLong, totalHeadlines } from './content/totals.js';
import { decisionsOf } from './content/upgrade.js';
import { oneLine } from './escape.js';
import { present } from './format.js';
import { boundText, labelsOf, sectionsOf, type CellRow, type Section } from './sections.js';

const STATUS_WORDS = {
  'wrong-answer': 'Wrong answer',
  failed: 'Failed',
  'not-applied': 'Not applied',
  timeout: 'Timed out',
  inapplicable: 'Inapplicable',
  pending: 'Not finished',
} as const;

function withBound({ label, rank }: CellRow): string {
  const bound = rank && boundText(rank);
  return bound ? `${label} (${bound})` : label;
}

/** The row that every other ranked one is slower than, by their verdicts. */
function clearWinner({ rows }: Section): CellRow | undefined {
  return rows.find((row) => row.rank?.ahead);
}

function referenceSentences(reference: CellRow, { rows }: Section): string[] {
  const others = rows.filter(({ rank }) => rank?.overReference);
  const shown = others.slice(0, 4).map(({ label, outcome, rank }) => {
    const { verdict } = rank?.overReference ?? {};
    const text = verdict === 'faster' || verdict === 'slower' ? outcome : `at ${outcome}`;
    return `${label} is ${text}.`;
  });
  const more = others.length > shown.length ? [`${others.length - shown.length} more took longer.`] : [];
  return [`${reference.label}, the reference, takes ${reference.time}.`, ...shown, ...more];
}

function timingSentences(section: Section): string[] {
  const reference = section.rows.find(({ rank }) => rank?.reference);
  if (reference) return referenceSentences(reference, section);
  const [first, ...others] = section.rows.filter((row) => row.rank);
  if (!first) return [];
  if (others.length === 0) return [`${first.label} takes ${first.time}.`];
  const slower = others.filter((row) => row.rank?.verdict === 'slower');
  const equivalent = others.filter((row) => row.rank?.verdict === 'equivalent');
  const open = others.filter((row) => !slower.includes(row) && !equivalent.includes(row));
  const behind = ({ label, outcome, observations: [why] }: CellRow): string =>
    `${label} is ${outcome}${why ? `; it ${why}` : ''}.`;
  return present(
    `${first.label} ${clearWinner(section) ? 'is fastest' : 'has the lowest time'}, at ${first.time}.`,
    equivalent.length > 0 && `It is equivalent to ${labelsOf(equivalent, 4)}.`,
    open.length > 0 && `Its lead over ${listSome(open.map(withBound), 4)} is inconclusive.`,
    slower.slice(0, 3).map(behind),
    slower.length > 3 && `${slower.length - 3} more ${slower.length > 4 ? 'are' : 'is'} slower still.`,
  );
}

/** What one section showed, claiming no more than its verdicts do. */
export function conclusionOf(run: Run, section: Section): string {
  const statuses = Object.entries(STATUS_WORDS).flatMap(([status, word]) => {
    const rows = section.rows.filter(({ cell }) => cell.status === status);
    return rows[0] ? `${word}: ${labelsOf(rows, 4)}${rows[0].time && ` (${rows[0].time})`}.` : [];
  });
  const lead = isSmoke(run) ? [`${section.agreement}.`] : timingSentences(section);
  const unchecked = section.rows.filter(({ cell, rank }) => rank && !agrees(cell));
  const doubts = unchecked.length > 0 ? [`Answer unchecked: ${labelsOf(unchecked, 4)}.`] : [];
  return [...lead, ...doubts, ...statuses].join(' ');
}

/** How many sections have verdicts, how many of those a clear winner, and each winner's share, the largest first. */
function winsOf(sections: Section[]): { contests: number; decided: number; wins: [string, CellRow[]][] } {
  const contests = sections.filter(({ rows }) => rows.some((row) => row.rank?.verdict));
  const winners = contests.flatMap((section) => clearWinner(section) ?? []);
  const wins = [...groupBy(winners, (row) => oneLine(row.label))].sort(([, a], [, b]) => b.length - a.length);
  return { contests: contests.length, decided: winners.length, wins };
}

/** Such as "2 failed", for each status. */
function statusCounts(cells: Cell[]): string[] {
  return [...tally(cells.map(({ status }) => status))].map(([status, count]) => `${count} ${status}`);
}

/** What the whole run showed. */
export function headlineOf(run: Run, sections: Section[]): string {
  const { contests, decided, wins } = winsOf(sections);
  const undecided = contests - decided;
  const counts = [
    ...wins.map(([label, won], index) => `${label} ${index === 0 ? 'is fastest ' : ''}in ${won.length}`),
    ...(undecided > 0 ? [`${undecided} ${undecided > 1 ? 'have' : 'has'} no clear winner`] : []),
  ];
  const allOk = run.cells.length > 1 && run.cells.every((cell) => cell.status === 'ok');
  return [
    ...(contests > 1 ? [`Of ${contests} comparisons, ${listSome(counts, 12)}.`] : []),
    allOk
      ? `All ${plural(run.cells.length, 'cell')} are ok.`
      : `${plural(run.cells.length, 'cell')}: ${statusCounts(run.cells).join(', ')}.`,
  ].join(' ');
}

/** What the ratios showed, from the fullest wording to the shortest. */
function timingWordings(run: Run, sections: Section[]): string[] {
  if (isSmoke(run)) return ['A smoke run has no verdicts.', ''];
  const headlines = isLong(run) ? totalHeadlines(run) : [];
  if (headlines.length > 0) return [`In all, ${oneLine(headlines.join(' '))}`, ''];
  const { contests, decided, wins } = winsOf(sections);
  if (contests === 0) return [''];
  if (decided === 0) return ['There is no clear winner.', ''];
  const share = (count: number): string => (contests > 1 ? ` in ${count} of ${contests} comparisons` : '');
  const counts = wins.map(([label, won], at) =>
    at === 0 ? `${label} is fastest${share(won.length)}` : `${label} in ${won.length}`,
  );
  return [`${listSome(counts, Infinity)}.`, `There is a clear winner${share(decided)}.`, ''];
}

/** The whole run in one line. What went wrong is never left out to make it fit. */
export function lastLine(run: Run, gate: string, width: number): string {
  const faults = statusCounts(run.cells.filter(({ status }) => status !== 'ok'));
  const ok = run.cells.filter(({ status }) => status === 'ok');
  const unchecked = ok.filter((cell) => !agrees(cell)).length;
  const count = `${faults.length > 0 ? `${ok.length} of ` : ''}${plural(run.cells.length, 'cell')} ok`;
  const cells = `${[count + (unchecked > 0 ? ` (${unchecked} unchecked)` : ''), ...faults].join(', ')}.`;
  const decisions = decisionsOf(run).map((one) => `${one.title}: ${one.tally}.`);
  const middles = decisions.length > 0 ? [decisions.join(' '), ''] : timingWordings(run, sectionsOf(run));
  const lines = middles.map((middle) => [cells, middle, gate].filter(Boolean).join(' '));
  // A decision counts what went wrong too, so it may stand in place of the cells.
  if (decisions.length > 0) lines.splice(1, 0, [...decisions, gate].filter(Boolean).join(' '));
  return lines.find((line) => stringWidth(line) <= width) ?? lines.at(-1) ?? '';
}
