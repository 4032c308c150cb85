// What both policies need to make steps and to guess at their cost.
import { groupBy, sum } from '../../base/lists.js';
import type { Step } from '../../driver/messages.js';
import { isWhole } from '../../driver/workloads.js';
import { recordOf, type ReadyCell, type RunState } from '../state.js';

/** What the worker spends around an execution, mostly to register tables. */
export const OVERHEAD_SECONDS = 0.03;

export function byRuntime(cells: ReadyCell[]): ReadyCell[][] {
  return [...groupBy(cells, ({ runtimeKey }) => runtimeKey).values()];
}

export function lacksAnswer(state: RunState, cell: ReadyCell): boolean {
  return !recordOf(state, cell).answer && !isWhole(cell.workload);
}

/** An answer comes with its cell's first execution or, if the sink discards it, at the end of the first pass. */
export function withAnswers(state: RunState, steps: Step[], cells: ReadyCell[]): Step[] {
  const firstPass = steps.filter(({ phase, pass }) => phase === steps[0]?.phase && pass === steps[0].pass);
  const firstSteps = new Map(steps.toReversed().map((step) => [step.cell, step]));
  const taking = new Set<Step>();
  const extra: Step[] = [];
  for (const { id, planned } of cells.filter((cell) => lacksAnswer(state, cell))) {
    const { sink, expect } = planned.query;
    const first = firstSteps.get(id);
    if (first && sink === 'collect') taking.add(first);
    else
      extra.push({
        cell: id,
        phase: 'answer',
        pass: 1,
        take: sink === 'collect' || expect ? 'rows' : 'digest',
      });
  }
  const all = steps.map((step): Step => (taking.has(step) ? { ...step, take: 'rows' } : step));
  return [...all.slice(0, firstPass.length), ...extra, ...all.slice(firstPass.length)];
}

/** What one more execution of a cell should take, going by its latest. Undefined before its first. */
export function executionSeconds(state: RunState, cell: ReadyCell): number | undefined {
  const { samples, warmups } = recordOf(state, cell);
  const latest = samples.at(-1) ?? warmups?.at(-1);
  return latest && latest.seconds + OVERHEAD_SECONDS;
}

/** What one execution of each of these cells should take. */
export function passSeconds(state: RunState, cells: ReadyCell[]): number {
  return sum(cells.map((cell) => executionSeconds(state, cell) ?? 0));
}
