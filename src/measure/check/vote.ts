// Decides which answer is right where there is no `expect`: the reference's, or else the majority's.
// Where Spark's version or a preset is varied, only the oldest, plain Spark has a say.
import { whereAndWhy, type AnswerPair } from '../../answer/results.js';
import type { Match } from '../../answer/types.js';
import { cellLabel } from '../../results/cells.js';
import { plainestOf } from '../../results/references.js';
import type { Problem } from '../../results/types.js';
import type { ReadyCell } from '../state.js';
import { majority, mostOf } from './majority.js';
import { pairOf } from './pairs.js';
import type { Answered, Checking } from './types.js';

/** Cells whose answers match, within tolerance, that of the first of them. */
type Camp = [Answered, ...Answered[]];

/** What comparing a query's answers has found so far. */
export interface Findings {
  wrong: Map<ReadyCell, Problem>;
  /** The comparisons that found no difference, which may still limit what "agree" means. */
  matches: [ReadyCell, Match][];
}

export type Compare = (pair: AnswerPair, found: Answered, wanted: Answered) => Promise<Match>;

const NO_MAJORITY =
  'Correct the one that is wrong, or say which is right with --reference, or with `reference` or `expect` in a suite.yaml.';

export const isReference = ({ cell: { planned } }: Answered): boolean =>
  planned.variant.id === planned.query.reference;

export function differsFrom(what: string, match: Match): Problem {
  return {
    message: `its answer differs from ${what}${whereAndWhy(match)}`,
    remedy: match.remedy,
    details: match.details,
  };
}

const fileOf = ({ planned: { variant } }: ReadyCell): string =>
  [variant.file, variant.function, variant.mainClass].filter(Boolean).join(' ');

/** Where the reference's own cells differ, most of them decide, or else its first. */
function winnerOf(camps: Camp[], hasSay: (one: Answered) => boolean): Camp | undefined {
  const ballots = camps.flatMap((camp, answer) => camp.filter(hasSay).map((one) => ({ one, answer })));
  const references = ballots.filter(({ one }) => isReference(one)).map(({ answer }) => answer);
  const bySource = ballots.map(({ one, answer }) => ({ source: fileOf(one.cell), answer }));
  return camps[(references.length > 0 ? (mostOf(references) ?? references[0]) : majority(bySource)) ?? -1];
}

/** Adds to `found` what `compare` makes of those of the cells that are not yet known to be wrong. */
export async function vote(
  checking: Checking,
  given: Answered[],
  compare: Compare,
  found: Findings,
): Promise<void> {
  const voters = given.filter(({ cell }) => !found.wrong.has(cell));
  const plainest = plainestOf(
    checking.journal.state.run,
    voters.map(({ record }) => record),
  );
  const hasSay = ({ record }: Answered): boolean => plainest.includes(record);
  // The reference comes first, so that a tolerance is measured from its answer.
  const weightOf = (one: Answered): number => 2 * Number(hasSay(one)) + Number(isReference(one));
  const match = (one: Answered, other: Answered): Promise<Match> =>
    compare(pairOf(checking, one, other), one, other);

  const camps: Camp[] = [];
  const join = async (one: Answered): Promise<void> => {
    for (const camp of camps) {
      const own = await match(one, camp[0]);
      if (!own.same) continue;
      found.matches.push([one.cell, own]);
      camp.push(one);
      return;
    }
    camps.push([one]);
  };
  for (const one of voters.toSorted((a, b) => weightOf(b) - weightOf(a))) await join(one);
  if (camps.length <= 1) return;

  const winner = winnerOf(camps, hasSay);
  const [first, ...rest] = winner
    ? [winner, ...camps.filter((camp) => camp !== winner)]
    : (camps as [Camp, ...Camp[]]);
  const other = first.find(isReference) ?? first[0];
  for (const camp of rest) {
    const own = await match(camp[0], other);
    const problem: Problem = winner
      ? differsFrom(`that of ${cellLabel(other.record)}${isReference(other) ? ', the reference' : ''}`, own)
      : {
          message: `${cellLabel(other.record)} and ${cellLabel(camp[0].record)}: they differ${whereAndWhy(own)}`,
          remedy: own.remedy ?? NO_MAJORITY,
          details: own.details,
          undecided: true,
        };
    for (const { cell } of winner ? camp : [...first, ...camp])
      if (!found.wrong.has(cell)) found.wrong.set(cell, problem);
  }
}
