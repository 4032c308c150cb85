// Compares first answers while their application is still open. It asks nothing of Spark, and decides no status.
import { scrub } from '../../base/scrub.js';
import { agreementOf, sectionName } from '../../report/sections.js';
import { cellLabel } from '../../results/cells.js';
import { lacksAnswer } from '../policy/steps.js';
import { recordOf, type ReadyCell, type RunState } from '../state.js';
import { afterCheck } from '../transitions/answer.js';
import { questionsOf } from './answers.js';
import { judge } from './judge.js';
import { answered } from './pairs.js';
import type { Checking } from './types.js';

/** Whether `cell` was the last of its question to answer. */
function questionClosedBy(state: RunState, cell: ReadyCell): ReadyCell[] | undefined {
  const cells = questionsOf(state).find((question) => question.includes(cell)) ?? [];
  const isAwaited = (one: ReadyCell): boolean =>
    recordOf(state, one).status === 'pending' && lacksAnswer(state, one);
  return cells.some(isAwaited) ? undefined : cells;
}

/** After a cell's first execution: says how its question's answers compare, and returns the cells that seem wrong. */
export async function compareFirstAnswers(checking: Checking, cell: ReadyCell): Promise<ReadyCell[]> {
  const { journal, context } = checking;
  const answers = (questionClosedBy(journal.state, cell) ?? []).flatMap((one) => answered(checking, one));
  if (answers.length < (cell.planned.query.expect ? 1 : 2)) return [];
  const judged = await judge(checking, answers);
  const records = answers.map(({ record }, at) => afterCheck(record, judged[at] as (typeof judged)[number]));
  const name = `${sectionName(recordOf(journal.state, cell))}${cell.against ? ' (--against)' : ''}`;
  const wrong = records.filter(({ status }) => status === 'wrong-answer');
  const causes = wrong.flatMap((record) =>
    record.problem?.undecided ? [] : `; ${cellLabel(record)}: ${record.problem?.message}`,
  );
  context.note(scrub(`${name}, first answers: ${agreementOf(records)}${causes.join('')}`));
  return answers.filter((_, at) => judged[at]?.problem).map((one) => one.cell);
}
