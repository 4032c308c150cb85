// Says what a stage does.
import { distinct } from '../../base/lists.js';
import type { StageInfo } from '../replay/events.js';
import type { Stage } from '../types.js';
import { isBlindCallSite, withoutFolders } from '../wording.js';
import { joinName, roleOf } from './names.js';
import type { Branch } from './tree.js';

const MOST_STEPS = 5;
/** A call that only declares a table, and runs a job to list its files or to read its schema. */
const DECLARATION = /^(parquet|orc|csv|json|xml|text|load|table|sql) at /;
export const PREPARES = 'list files or infer a schema';

const JOINS: Record<string, string> = {
  BroadcastHashJoin: 'broadcast join',
  SortMergeJoin: 'sort-merge join',
  ShuffledHashJoin: 'hash join',
  BroadcastNestedLoopJoin: 'nested-loop join',
  CartesianProduct: 'cross join',
};

function stepOf({ operator: { name, text, table }, parent }: Branch): string | undefined {
  const above = parent && roleOf(parent.operator.name);
  const role = roleOf(name);
  switch (role) {
    case 'scan':
      return table ? `scan ${table}` : name === 'Range' ? 'range' : 'scan';
    case 'write':
      return text === 'Discard' ? undefined : `write ${table ?? ''}`.trimEnd();
    case 'join':
      return JOINS[joinName(name) ?? ''] ?? 'join';
    case 'aggregate':
      return /partial_|\[Partial/.test(text) || (above === 'shuffle' && text.includes('functions=[]'))
        ? 'partial aggregate'
        : 'aggregate';
    case 'sort':
      // These sort for their own sake.
      return above === 'join' || above === 'window' || above === 'aggregate' ? undefined : 'sort';
    case 'python':
      return 'Python UDF';
    case 'cache':
      return 'read cache';
    case 'top':
      return 'top rows';
    case 'window':
    case 'explode':
    case 'broadcast':
      return role;
    default:
      return undefined;
  }
}

/** Keeps the first steps and the last. */
export function listSteps(steps: string[]): string {
  const once = distinct(steps);
  if (once.length > MOST_STEPS) once.splice(MOST_STEPS - 1, once.length - MOST_STEPS, '...');
  return once.join(', ');
}

/** `branches` are the operators that it ran, from the top down. */
export function describeStage({ metrics }: Stage, branches: Branch[]): string {
  const steps = branches.toReversed().flatMap((branch) => stepOf(branch) ?? []);
  const [top] = branches;
  const shuffles = top && roleOf(top.operator.name) === 'shuffle';
  // Spark runs the input of a sort once before, to choose the ranges.
  if (shuffles && /rangepartitioning/.test(top.operator.text) && metrics.shuffleWriteRecords === 0)
    steps.push('sample for a sort');
  return listSteps(steps) || (shuffles ? 'shuffle' : 'read shuffle');
}

function scopesOf(info: StageInfo): string[] {
  const names = (info['RDD Info'] ?? []).flatMap(
    ({ Scope }) => /"name":"([^"]+)"/.exec(Scope ?? '')?.[1] ?? [],
  );
  return names.toReversed().filter((name) => !/^(WholeStageCodegen|mapPartitions(Internal)?$)/.test(name));
}

/** For a stage of an RDD, or one that adaptive execution dropped from the final plan. */
export function describeWithoutPlan(info: StageInfo): string {
  const name = withoutFolders(String(info['Stage Name']));
  if (!isBlindCallSite(name)) return name;
  return listSteps(scopesOf(info).map((scope) => scope.trim())) || name.replace(/ at .*/, '');
}

/** Of a stage outside any SQL execution. */
export function preparesRead({ name, metrics }: Stage): boolean {
  return DECLARATION.test(name) && metrics.outputRecords + metrics.shuffleWriteBytes === 0;
}
