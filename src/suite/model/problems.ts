import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { plural } from '../../base/units.js';

/** One thing wrong with a suite, and where. */
export interface SuiteProblem {
  file: string;
  line: number;
  message: string;
  remedy: string;
  /** At worst it fails one variant's cells, so a run of the others is still worth having. */
  confined?: boolean;
  /** Only our scan of SQL says so, and Spark may accept the statement. It names what the scan took for a table or a parameter. */
  doubt?: { statement: string; table?: string; param?: string };
}

/** A problem at an offset in a file's text. */
export type SourceProblem = Pick<SuiteProblem, 'message' | 'remedy' | 'confined'> & { offset: number };

export function describeProblem({ file, line, message }: SuiteProblem): string {
  return `${displayPath(file)}, line ${line}: ${message}`;
}

const MOST_SHOWN = 50;

/** Every problem at once. It reads as the first, with the others below its remedy. */
export class SuiteError extends InputError {
  constructor(readonly problems: readonly [SuiteProblem, ...SuiteProblem[]]) {
    const [first, ...others] = problems;
    const lines = others.slice(0, MOST_SHOWN).map((other) => `${describeProblem(other)}\n  ${other.remedy}`);
    const heading = others.length > 0 ? [`\n${plural(others.length, 'more problem')}:`] : [];
    super(describeProblem(first), [first.remedy, ...heading, ...lines].join('\n'));
  }
}

/** Throws if there are any, each once, in the order of their files and lines. */
export function throwProblems(problems: readonly SuiteProblem[]): void {
  const files = [...new Set(problems.map(({ file }) => file))];
  const [first, ...others] = [...new Map(problems.map((one) => [describeProblem(one), one])).values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line,
  );
  if (first) throw new SuiteError([first, ...others]);
}

/** Throws what rules out a run of these variants, and returns the rest as warnings. */
export function tolerate(problems: readonly SuiteProblem[], variants: { file: string }[]): string[] {
  const certain = problems.filter(({ doubt }) => !doubt);
  const sound = variants.some(({ file }) => !certain.some((problem) => problem.file === file));
  if (certain.length > 0 && !(sound && certain.every(({ confined }) => confined))) throwProblems(problems);
  return [...new Set(problems.map((problem) => `${describeProblem(problem)}. ${problem.remedy}`))];
}

/** Users' text in a message: quoted, on one line, and short. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
  // An invisible character would make a wrong name look right.
  return quoted.replace(
    /(?! )[\p{Z}\p{Cf}]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
