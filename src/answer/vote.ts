/** A cell's source file, and which of the distinct answers it gave. */
export interface Ballot {
  source: string;
  answer: number;
}

/**
 * The answer that a strict majority of source files gave, if any did.
 * A file has one vote however many cells it has, and none if they disagree.
 */
export function majority(ballots: Ballot[]): number | undefined {
  const bySource = new Map<string, Set<number>>();
  for (const { source, answer } of ballots)
    bySource.set(source, (bySource.get(source) ?? new Set<number>()).add(answer));
  const votes = [...bySource.values()].flatMap((answers) => (answers.size === 1 ? [...answers] : []));
  return votes.find((answer) => votes.filter((other) => other === answer).length * 2 > votes.length);
}
