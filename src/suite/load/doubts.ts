// What our scan suspects of a SQL file stands only if Spark's parser sees it too.
import { distinct } from '../../base/lists.js';
import type { SuiteProblem } from '../model/problems.js';

/** The tables that a statement reads, in lower case, and its parameters. pyspark-jobs/sparkbench/parse.py gives it. */
export type Parsed = { tables: string[]; params: string[] } | { error: string };

/** Undefined if Spark cannot be asked. */
export type Parser = (statements: string[]) => Promise<Parsed[] | undefined>;

function afterParsing(problem: SuiteProblem, parsed: Parsed): SuiteProblem[] {
  const { table, param } = problem.doubt ?? {};
  if ('error' in parsed) {
    // The scan knows where the quote or the comment opens, which Spark does not say.
    const isUnclosed = table === undefined && param === undefined;
    return [isUnclosed ? problem : { ...problem, message: parsed.error, remedy: 'Correct the statement.' }];
  }
  const isSeen =
    parsed.tables.some((name) => name === table?.toLowerCase()) ||
    parsed.params.some((name) => name === param);
  return isSeen ? [problem] : [];
}

/** Without the doubts that Spark does not share. Spark is asked only if there are any. */
export async function settled(problems: SuiteProblem[], parse: Parser): Promise<SuiteProblem[]> {
  const statements = distinct(problems.flatMap(({ doubt }) => doubt?.statement ?? []));
  const answers = statements.length > 0 ? await parse(statements) : undefined;
  return problems.flatMap((problem) => {
    const parsed = problem.doubt && answers?.[statements.indexOf(problem.doubt.statement)];
    return parsed ? afterParsing(problem, parsed) : problem;
  });
}
