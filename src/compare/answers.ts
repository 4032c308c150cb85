// The answers of two runs, or of the two sides of --against.
import { wholeMatch, type AnswerPair } from '../answer/results.js';
import type { Labels } from '../answer/side-by-side.js';
import type { StoredAnswer } from '../answer/stored.js';
import type { Match, Rule } from '../answer/types.js';
import { InputError } from '../base/errors.js';
import { answerGroup, cellKey, columnsOf } from '../results/cells.js';
import type { Cell } from '../results/types.js';
import { matchCells } from './runs.js';
import type { StoredRun } from './types.js';

export const COMMIT_LABELS: Labels = ['new', 'base'];

export function storedAnswer({ dir, run }: StoredRun, cell: Cell, label: string): StoredAnswer | undefined {
  // Every cell's query has a record: readRun makes one where the file lacks it.
  const takenUnder = run.queries.find(({ id }) => id === cell.query) as Rule;
  const { answer, varying } = cell;
  return answer && { dir, label, answer, varying, takenUnder, columns: columnsOf(run.cells, cell) };
}

/** A question has one right answer. So where none of its cells is on both sides, each new one is held to an old one. */
export function renamedPairs(base: Cell[], next: Cell[]): [Cell, Cell][] {
  const { pairs, added, removed } = matchCells(base, next);
  const covered = new Set(
    pairs.filter((pair) => pair.every(isComparable)).map(([cell]) => answerGroup(cell)),
  );
  return added.flatMap((cell): [Cell, Cell][] => {
    const asked = [...removed, ...base].filter(
      (other) => answerGroup(other) === answerGroup(cell) && isComparable(other),
    );
    const older =
      asked.find((other) => cellKey({ ...other, variant: cell.variant }) === cellKey(cell)) ?? asked[0];
    return older && !covered.has(answerGroup(cell)) ? [[older, cell]] : [];
  });
}

export function answerPairs(base: Cell[], next: Cell[]): [Cell, Cell][] {
  return [...matchCells(base, next).pairs, ...renamedPairs(base, next)];
}

export const differsFromItself = ({ status, unchecked }: Cell): boolean =>
  status === 'wrong-answer' && unchecked === 'varies';

/** One that differs from itself in some columns can still have changed in the others. */
export function isComparable(cell: Cell): boolean {
  return cell.answer !== undefined && (cell.status === 'ok' || differsFromItself(cell));
}

export async function commitsMatch(pair: AnswerPair, cells: [Cell, Cell]): Promise<Match | undefined> {
  // Where variants now differ, their earlier answers tell which of them changed.
  if (!isComparable(cells[0]) || !(isComparable(cells[1]) || cells[1].problem?.undecided)) return undefined;
  try {
    return await wholeMatch({ ...pair, sameShape: true });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const why = `the digests differ, and the rows could not be compared: ${error.message}`;
    return { same: false, details: [why] };
  }
}

export async function storedMatch(
  base: StoredRun,
  next: StoredRun,
  cells: [Cell, Cell],
): Promise<Match | undefined> {
  const found = storedAnswer(next, cells[1], COMMIT_LABELS[0]);
  const wanted = storedAnswer(base, cells[0], COMMIT_LABELS[1]);
  return found && wanted && commitsMatch({ found, wanted, rule: found.takenUnder }, cells);
}
