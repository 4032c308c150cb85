import { diffArrays } from 'diff';

export interface PlanLine {
  depth: number;
  /** The line's text, in stretches that the other plan has or lacks. */
  parts: { text: string; changed: boolean }[];
}

/** One row of two plans side by side. A side is absent where only the other plan has an operator. */
export interface PlanRow {
  left?: PlanLine;
  right?: PlanLine;
  changed: boolean;
}

/** Past this many edits two texts have nothing useful in common, and aligning them would be slow. */
const MOST_EDITS = 400;

const operatorOf = (line: string): string => /^\s*(\w*)/.exec(line)?.[1] ?? '';
const depthOf = (line: string): number => (line.length - line.trimStart().length) / 2;
const whole = (line: string | undefined, changed: boolean): PlanLine | undefined =>
  line === undefined ? undefined : { depth: depthOf(line), parts: [{ text: line.trim(), changed }] };

/** The same operator in both plans, with the words that differ marked. */
function pair(left: string, right: string): PlanRow {
  if (left.trim() === right.trim())
    return { left: whole(left, false), right: whole(right, false), changed: false };
  const words = (line: string): string[] => line.trim().match(/[\p{L}\p{N}_]+|./gu) ?? [];
  const edits = diffArrays(words(left), words(right), { maxEditLength: MOST_EDITS });
  if (!edits) return { left: whole(left, true), right: whole(right, true), changed: true };
  const side = (line: string, without: 'added' | 'removed'): PlanLine => {
    const own = edits.filter((edit) => !edit[without]);
    const parts = own.map((edit) => ({ text: edit.value.join(''), changed: edit.added || edit.removed }));
    return { depth: depthOf(line), parts };
  };
  return { left: side(left, 'added'), right: side(right, 'removed'), changed: true };
}

/** Pairs the lines whose keys match in order, and hands each stretch between them to `rest`. */
function align(
  left: string[],
  right: string[],
  key: (line: string) => string,
  rest: (left: string[], right: string[]) => PlanRow[],
): PlanRow[] {
  const edits = diffArrays(left.map(key), right.map(key), { maxEditLength: MOST_EDITS }) ?? [];
  const rows: PlanRow[] = [];
  const done = { left: 0, right: 0 };
  const at = { left: 0, right: 0 };
  for (const { added, removed, count } of edits) {
    if (!added && !removed) {
      rows.push(...rest(left.slice(done.left, at.left), right.slice(done.right, at.right)));
      for (let line = 0; line < count; line++)
        rows.push(pair(left[at.left + line] ?? '', right[at.right + line] ?? ''));
      Object.assign(done, { left: at.left + count, right: at.right + count });
    }
    if (!added) at.left += count;
    if (!removed) at.right += count;
  }
  return [...rows, ...rest(left.slice(done.left), right.slice(done.right))];
}

function unrelated(left: string[], right: string[]): PlanRow[] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, index) => ({
    left: whole(left[index], true),
    right: whole(right[index], true),
    changed: true,
  }));
}

/** Indentation is not a change: one added operator would otherwise mark all that are below it. */
export function diffPlans(left: string, right: string): PlanRow[] {
  const lines = (plan: string): string[] => plan.trimEnd().split('\n');
  const byOperator = (a: string[], b: string[]): PlanRow[] => align(a, b, operatorOf, unrelated);
  return align(lines(left), lines(right), (line) => line.trim(), byOperator);
}
