import { groupBy } from '../../base/lists.js';
import { problemCause } from '../../results/cells.js';
import type { Cell, Problem } from '../../results/types.js';

/** One error, however many cells and files met it. */
export interface SharedError extends Pick<Problem, 'remedy' | 'details'> {
  cause: string;
  cells: Cell[];
}

/** For after a cell's name. */
export const placeNote = ({ problem }: Cell): string => (problem?.place ? ` (${problem.place})` : '');

export function sharedErrors(cells: Cell[]): SharedError[] {
  // The details of a failure are a line of code, and those of a wrong answer are what makes it another error.
  const detailsOf = (cell: Cell): Problem['details'] =>
    cell.status === 'wrong-answer' ? cell.problem?.details : undefined;
  const keyOf = (cell: Cell): string => JSON.stringify([problemCause(cell), detailsOf(cell)]);
  return [...groupBy(cells, keyOf).values()].map((same) => {
    const [first] = same as [Cell];
    return {
      cause: problemCause(first),
      remedy: first.problem?.remedy,
      details: detailsOf(first),
      cells: same,
    };
  });
}
