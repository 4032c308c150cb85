import { insideFolder } from '../base/files.js';
import { scrubJson, unmasked } from '../base/scrub.js';
import { SINGLE_PRECISION, withinTolerance } from './equal.js';
import { matchRows, SAME } from './match.js';
import { countDifference } from './side-by-side.js';
import type { Match, Rows, Rule, TakenAnswer } from './types.js';

/** An answer, and the run folder that holds its Arrow file. */
export interface StoredAnswer {
  dir: string;
  answer: TakenAnswer;
  /** The names that its query's other cells give its columns, for an answer of plain tuples. */
  columns?: string[];
}

function namesOf({ columns }: Pick<TakenAnswer, 'columns'>): string[] | undefined {
  return columns?.map((name) => unmasked(Buffer.from(name)).toString());
}

/** undefined for a large answer, which was never collected. */
export async function rowsOf({ dir, answer, columns }: StoredAnswer): Promise<Rows | undefined> {
  if (answer.arrow === undefined) return undefined;
  const { readArrow } = await import('./arrow.js');
  const rows = await readArrow(insideFolder(dir, answer.arrow));
  const borrowed = columns?.length === rows.at(0)?.length ? columns : undefined;
  return { rows, columns: namesOf({ columns: answer.columns ?? borrowed }), traits: answer.traits };
}

/** The best that can be said of two large answers without their rows. */
function sumsMatch(a: TakenAnswer, b: TakenAnswer, { tolerance, ordered, orderedBy }: Rule): boolean {
  const [left, right] = [a.floats, b.floats];
  if (!left || !right || left.restDigest !== right.restDigest) return false;
  // Where the whole order counts, each row starts with its position.
  const offset = ordered && !orderedBy ? 1 : 0;
  return left.sums.every((sum, at) => {
    const single = [a, b].some(({ traits }) => /^(array<)*float>*$/.test(traits?.types[at - offset] ?? ''));
    const relative = Math.max(tolerance.relative, single ? SINGLE_PRECISION : 0);
    const absolute = relative * (left.magnitudes[at] ?? 0) + 2 * tolerance.absolute * a.rows;
    return withinTolerance(sum, right.sums[at] ?? NaN, { relative: 0, absolute });
  });
}

/** Outputs with other names for their columns are other tables, whatever their rows. */
export function namesMismatch(a: TakenAnswer, b: TakenAnswer, { byName }: Rule): Match | undefined {
  const [found, wanted] = [a, b].map((answer) => namesOf(answer)?.join(', '));
  // An output with no files has no columns.
  if (!byName || !found || !wanted || found.toLowerCase() === wanted.toLowerCase()) return undefined;
  return { same: false, details: [`it has the columns ${found}, not ${wanted}`] };
}

/** A comparison's pages quote a match without storing it first. */
const shown = (match: Match): Match => ({ ...scrubJson(match), columns: match.columns });

/** Compares two answers with no Spark. The details speak of `a`, taking `b` as right. */
export async function answersMatch(a: StoredAnswer, b: StoredAnswer, rule: Rule): Promise<Match> {
  if (a.answer.rows === b.answer.rows && a.answer.digest === b.answer.digest) return SAME;
  const mismatch = namesMismatch(a.answer, b.answer, rule);
  if (mismatch) return shown(mismatch);
  const [found, wanted] = await Promise.all([rowsOf(a), rowsOf(b)]);
  if (found && wanted) return shown(matchRows(found, wanted, rule));
  const counts = countDifference(a.answer.rows, b.answer.rows);
  if (counts.length === 0 && sumsMatch(a.answer, b.answer, rule)) return { ...SAME, bySums: true };
  return { same: false, details: counts.length > 0 ? counts : ['as many rows, but with other values'] };
}
