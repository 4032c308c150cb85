import { insideFolder } from '../base/files.js';
import { countDifference, matchRows, SAME, withinTolerance } from './match.js';
import type { Match, Row, Rule, TakenAnswer } from './types.js';

/** An answer, and the run folder that holds its Arrow file. */
export interface StoredAnswer {
  dir: string;
  answer: TakenAnswer;
}

/** undefined for a large answer, which was never collected. */
export async function rowsOf({ dir, answer }: StoredAnswer): Promise<Row[] | undefined> {
  if (answer.arrow === undefined) return undefined;
  const { readArrow } = await import('./arrow.js');
  return readArrow(insideFolder(dir, answer.arrow));
}

/** The best that can be said of two large answers without their rows. */
function sumsMatch(a: TakenAnswer, b: TakenAnswer, { tolerance }: Rule): boolean {
  const [left, right] = [a.floats, b.floats];
  if (!left || !right || left.restDigest !== right.restDigest) return false;
  return left.sums.every((sum, at) => {
    const absolute = tolerance.relative * (left.magnitudes[at] ?? 0) + 2 * tolerance.absolute * a.rows;
    return withinTolerance(sum, right.sums[at] ?? NaN, { relative: 0, absolute });
  });
}

/** Compares two answers with no Spark. The details speak of `a`, taking `b` as right. */
export async function answersMatch(a: StoredAnswer, b: StoredAnswer, rule: Rule): Promise<Match> {
  if (a.answer.rows === b.answer.rows && a.answer.digest === b.answer.digest) return SAME;
  const [rows, reference] = await Promise.all([rowsOf(a), rowsOf(b)]);
  if (rows && reference) return matchRows(rows, reference, rule);
  const counts = countDifference(a.answer.rows, b.answer.rows);
  if (counts.length === 0 && sumsMatch(a.answer, b.answer, rule)) return SAME;
  return { same: false, details: counts.length > 0 ? counts : ['as many rows, but with other values'] };
}
