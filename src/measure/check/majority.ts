import { groupBy } from '../../base/lists.js';

/** A cell's source file, and which of the distinct answers it gave. */
export interface Ballot {
  source: string;
  answer: number;
}

/** The answer that more than half of them are, if any is. */
export function mostOf(answers: number[]): number | undefined {
  const counts = [...groupBy(answers, (answer) => answer)];
  return counts.find(([, same]) => same.length * 2 > answers.length)?.[0];
}

/**
 * The answer that a strict majority of source files gave, if any did.
 * A file has one vote however many cells it has: for the answer of most of them.
 */
export function majority(ballots: Ballot[]): number | undefined {
  const bySource = [...groupBy(ballots, ({ source }) => source).values()];
  return mostOf(bySource.flatMap((own) => mostOf(own.map(({ answer }) => answer)) ?? []));
}
