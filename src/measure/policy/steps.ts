// What both policies need to make steps.
import { groupBy } from '../../base/lists.js';
import type { Step } from '../../driver/messages.js';
import { hasAnswer } from '../../driver/workloads.js';
import { isMeasurable, recordOf, type ReadyCell, type RunState } from '../state.js';

export function byRuntime(cells: ReadyCell[]): ReadyCell[][] {
  return [...groupBy(cells, ({ runtimeKey }) => runtimeKey).values()];
}

export function allowsWrites({ runtime }: ReadyCell): boolean {
  return Object.values(runtime.fence?.allowed ?? {}).some((places) => places.length > 0);
}

export function howToTake({ planned: { query, sink } }: ReadyCell): Step['take'] {
  return (sink === 'collect' && !query.byName) || query.expect || query.tiesAtLimit ? 'rows' : 'digest';
}

/** How a cell's answer is taken. Undefined if it has none, or if there is no point in checking it. */
function takeOf(state: RunState, cell: ReadyCell): Step['take'] {
  const { unchecked, answer } = recordOf(state, cell);
  const isUnchecked =
    unchecked === 'not-deterministic' ||
    unchecked === 'varies' ||
    ((unchecked === 'writes' || unchecked === 'no-query') && !answer);
  return isUnchecked || !hasAnswer(cell.workload) ? undefined : howToTake(cell);
}

export function lacksAnswer(state: RunState, cell: ReadyCell): boolean {
  return !recordOf(state, cell).answer && takeOf(state, cell) !== undefined;
}

/** Each cell's latest step in the open applications. */
function latestSteps({ open }: RunState): Map<string, Step> {
  return new Map(open.flatMap(({ executions }) => executions.map(({ step }) => [step.cell, step])));
}

/**
 * Every collected answer and every output is taken. Any other must be computed again, so it is taken only at a
 * cell's first and last steps in an application. `isEnd` says that no steps will follow these.
 */
export function withAnswers(state: RunState, steps: Step[], { isEnd }: { isEnd: boolean }): Step[] {
  const earlier = latestSteps(state);
  const byCell = groupBy(steps, ({ cell }) => cell);
  return steps.map((step) => {
    const cell = state.cells.get(step.cell) as ReadyCell;
    const own = byCell.get(step.cell) ?? [];
    const isFirst = step === own[0] && !earlier.has(step.cell);
    const isLast = step === own.at(-1) && isEnd;
    const isAtHand = cell.planned.sink === 'collect' || cell.planned.variant.output !== undefined;
    const take = isAtHand || isFirst || isLast ? takeOf(state, cell) : undefined;
    return take ? { ...step, take } : step;
  });
}

export function answerSteps(state: RunState, cells: ReadyCell[]): Step[] {
  return cells.flatMap((cell) => {
    const take = takeOf(state, cell);
    return take ? { cell: cell.id, phase: 'answer' as const, pass: 1, take } : [];
  });
}

/** Takes the answer of each cell whose latest execution in the open applications gave none. */
export function closingSteps(state: RunState): Step[] {
  const here = new Map(state.open.flatMap(({ cells }) => cells.map((cell) => [cell.id, cell])));
  const unanswered = [...latestSteps(state).values()].flatMap(({ cell, take }) =>
    take ? [] : (here.get(cell) ?? []),
  );
  return answerSteps(
    state,
    unanswered.filter((cell) => isMeasurable(recordOf(state, cell))),
  );
}
