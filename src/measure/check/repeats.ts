// Holds each cell's later answers to its first.
import { uncheckedRemedy } from '../../answer/causes.js';
import { answersMatch } from '../../answer/stored.js';
import { answerGroup, cellKey, columnsOf } from '../../results/cells.js';
import { hasAnswer } from '../../driver/workloads.js';
import type { Cell, Problem } from '../../results/types.js';
import { isMeasurable, recordOf, type ReadyCell, type RunState } from '../state.js';
import type { Checking } from './types.js';

async function firstChange(
  { dir, journal }: Checking,
  cell: ReadyCell,
  record: Cell,
): Promise<Problem | undefined> {
  const { answer: first, unverified } = record;
  if (!first || !unverified) return undefined;
  const columns = columnsOf(journal.state.run.cells, record);
  for (const { execution, answer } of unverified.answers) {
    const [later, earlier] = [answer, first].map((one) => ({ dir, answer: one, columns }));
    const match = await answersMatch(later!, earlier!, cell.planned.query);
    if (match.same) continue;
    const width = (first.columns ?? columns)?.length ?? 0;
    const changing = match.columns && match.columns.length < width ? match.columns : [];
    return {
      message: `its answer differs from itself: ${execution} gave another than its first${match.cause ? `, as ${match.cause}` : ''}`,
      remedy: match.remedy ?? `It may keep state between executions. ${uncheckedRemedy(changing)}`,
      details: match.details,
    };
  }
  return undefined;
}

function isComparedWithOthers(state: RunState, cell: ReadyCell): boolean {
  const record = recordOf(state, cell);
  if (cell.planned.query.expect) return true;
  return [...state.cells.values()].some((other) => {
    if (other === cell || !hasAnswer(other.workload)) return false;
    const its = recordOf(state, other);
    const related =
      other.against === cell.against
        ? answerGroup(its) === answerGroup(record)
        : cellKey(its) === cellKey(record);
    return related && (its.answer !== undefined || (isMeasurable(its) && !its.unchecked));
  });
}

export async function checkRepeats(checking: Checking): Promise<void> {
  const { journal } = checking;
  for (const cell of journal.state.cells.values()) {
    const record = recordOf(journal.state, cell);
    if (!record.unverified) continue;
    const problem = await firstChange(checking, cell, record);
    const alone = problem !== undefined && !isComparedWithOthers(journal.state, cell);
    journal.add({ type: 'repeated', cell: cell.id, problem, alone });
  }
}
