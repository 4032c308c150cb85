import { sum } from '../../../base/lists.js';
import { branchesOf, joinsOf, stagesThatRan, type Join } from '../../plan/tree.js';
import type { Scope } from '../../scope.js';
import type { Operator } from '../../types.js';
import { worst } from '../worst.js';

/** Below this share of task time, mending an operator would not be noticed. */
const LEAST_SHARE = 0.05;

type Case = { operators: Operator[] };

export function operatorsIn({ executions }: Scope): Operator[] {
  return executions.flatMap(({ operators }) => operators);
}

export function joinsIn({ executions }: Scope): Join[] {
  return executions.flatMap(({ operators }) => joinsOf(branchesOf(operators)));
}

/** The task time of the stages that ran some operators. */
export function taskTimeOf({ stages }: Scope): (operators: Operator[]) => number {
  const stagesOf = stagesThatRan(stages);
  return (operators) => sum(stagesOf(operators).map(({ metrics }) => metrics.runMs));
}

/** The worst of `cases`, if their stages together took enough of the task time to matter. */
export function worstThatMatters<T extends Case>(scope: Scope, cases: T[]): T | undefined {
  if (cases.length === 0) return undefined;
  const timeOf = taskTimeOf(scope);
  if (timeOf(cases.flatMap(({ operators }) => operators)) < LEAST_SHARE * scope.metrics.runMs)
    return undefined;
  return worst(cases, ({ operators }) => timeOf(operators));
}

/** Such as "SortMergeJoin on id, in stage 4,". */
export function joinLabel({ name, keys, operator }: Join): string {
  const [stage] = operator.stages;
  return `${name}${keys && ` on ${keys}`}${stage === undefined ? '' : `, in stage ${stage},`}`;
}
