// Compares one result of two answers, as the run folders hold them.
import { insideFolder } from '../base/files.js';
import { scrubJson, unmasked } from '../base/scrub.js';
import { SINGLE_PRECISION, withinTolerance } from './equal.js';
import { matchRows, SAME } from './match.js';
import { shapeMismatch } from './shape.js';
import { countDifference } from './side-by-side.js';
import type { Match, Rows, Rule, TakenAnswer, TakenResult, Varying } from './types.js';

/** A result, and the run folder that holds its Arrow file. */
export interface StoredResult {
  dir: string;
  answer: TakenResult;
  label: string;
  /** The names that its query's other cells give its columns, for an answer of plain tuples. */
  columns?: string[];
  /** The rule by which its digest was made. */
  takenUnder: Rule;
}

export interface StoredAnswer extends StoredResult {
  answer: TakenAnswer;
  varying?: Varying[];
}

export interface Comparing {
  rule: Rule;
  /** They come from the same code on the same input, so returned rows must keep their names and types. */
  sameShape?: boolean;
  /** Compares large results on the executors, if it can. */
  onRows?: (rule: Rule) => Promise<Match | undefined>;
}

/** With its Arrow files where `move` says. */
export function withArrowsAt(answer: TakenAnswer, move: (arrow: string, at: number) => string): TakenAnswer {
  const moved = <T extends TakenResult>(result: T, at: number): T =>
    result.arrow === undefined ? result : { ...result, arrow: move(result.arrow, at) };
  return { ...moved(answer, 0), others: answer.others?.map((other, at) => moved(other, at + 1)) };
}

function namesOf(columns: string[] | undefined): string[] | undefined {
  return columns?.map((name) => unmasked(Buffer.from(name)).toString());
}

/** undefined for a large result, which was never collected. */
export async function readRows({ dir, answer, columns, label }: StoredResult): Promise<Rows | undefined> {
  if (answer.arrow === undefined) return undefined;
  const { readArrow } = await import('./arrow.js');
  const rows = await readArrow(insideFolder(dir, answer.arrow));
  const borrowed = columns?.length === rows.at(0)?.length ? columns : undefined;
  return { rows, columns: namesOf(answer.columns ?? borrowed), traits: answer.traits, label };
}

/** Sums can show that two large results differ, and never that they agree. */
function mayAgree(a: TakenResult, b: TakenResult, { tolerance, ordered, orderedBy }: Rule): boolean {
  const [left, right] = [a.floats, b.floats];
  // One that was collected has no sums.
  if (!left || !right) return (left ?? right)?.magnitudes.some((size) => size > 0) ?? false;
  if (left.restDigest !== right.restDigest) return false;
  // Where the whole order counts, each row starts with its position.
  const offset = ordered && !orderedBy ? 1 : 0;
  return left.sums.every((sum, at) => {
    const single = [a, b].some(({ traits }) => /^(array<)*float>*$/.test(traits?.types[at - offset] ?? ''));
    const relative = Math.max(tolerance.relative, single ? SINGLE_PRECISION : 0);
    const absolute = relative * (left.magnitudes[at] ?? 0) + 2 * tolerance.absolute * a.rows;
    return withinTolerance(sum, right.sums[at] ?? NaN, { relative: 0, absolute });
  });
}

/** A comparison's pages quote a match without storing it first. */
export const scrubbed = (match: Match): Match => ({ ...scrubJson(match), columns: match.columns });

export const UNSETTLED: Match = { ...SAME, unsettled: true };

function digestRule({ ordered, orderedBy = [], ignore = [], anyListOrder = [], byName }: Rule): string {
  return JSON.stringify([ordered, orderedBy, ignore, anyListOrder, byName]);
}

/** The details speak of `a`, taking `b` as right. */
export async function resultsMatch(a: StoredResult, b: StoredResult, comparing: Comparing): Promise<Match> {
  const { rule, sameShape, onRows } = comparing;
  const [own, other] = [a, b].map(({ answer, label }) => ({
    ...answer,
    label,
    columns: namesOf(answer.columns),
  }));
  const mismatch = shapeMismatch(own!, other!, rule, sameShape);
  if (mismatch) return scrubbed({ same: false, details: [mismatch] });
  if (a.answer.rows === b.answer.rows && a.answer.digest === b.answer.digest) return SAME;
  const [found, wanted] = await Promise.all([readRows(a), readRows(b)]);
  if (found && wanted) return scrubbed(matchRows(found, wanted, rule));
  const onExecutors = await onRows?.(rule);
  if (onExecutors) return scrubbed(onExecutors);
  const counts = countDifference(a.answer.rows, b.answer.rows, [a.label, b.label]);
  if (counts.length > 0) return { same: false, details: counts };
  const digestsHold = [a, b].every(({ takenUnder }) => digestRule(takenUnder) === digestRule(rule));
  if (!digestsHold || mayAgree(a.answer, b.answer, rule)) return UNSETTLED;
  return { same: false, details: ['as many rows, but with other values'] };
}
