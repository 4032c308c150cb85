import { readFile } from 'node:fs/promises';
import { insideFolder } from '../base/files.js';
import type { Cell, Environment, Run } from '../results/types.js';
import type { Scalar } from '../suite/model/types.js';
import type { StoredRun } from './types.js';

type Facts = Record<string, Scalar | undefined>;

/** "Spark: 4.1.2, was 4.0.1" for each fact that differs. */
export function changedFacts(base: Facts, next: Facts, prefix = ''): string[] {
  return Object.keys({ ...next, ...base })
    .filter((name) => base[name] !== next[name])
    .map((name) => `${prefix}${name}: ${next[name] ?? 'not set'}, was ${base[name] ?? 'not set'}`);
}

export function hardwareOf({ cpu, cores }: Environment): string {
  return `${cpu}, ${cores === 1 ? '1 core' : `${cores} cores`}`;
}

export function sameMachine(base: Environment, next: Environment): boolean {
  return base.machine === next.machine && hardwareOf(base) === hardwareOf(next);
}

/** What all cells of a run share, and that may change their times. */
export function runFacts({ environment, method }: Run): Facts {
  return {
    Spark: environment.spark,
    Java: environment.java,
    Python: environment.python,
    bench: environment.bench,
    master: environment.master,
    storage: environment.protocol,
    hardware: hardwareOf(environment),
    mode: method.mode,
    'warm-ups': method.warmups,
    ...environment.conf,
  };
}

/** What the suite declares differently for a cell in two runs. */
export function suiteChanges(base: Run, next: Run, cell: Cell): string[] {
  const [before, after] = [base, next].map((run) => {
    const query = run.queries.find(({ id }) => id === cell.query);
    const variant = query?.variants.find(({ id }) => id === cell.variant);
    return (
      query &&
      variant && { query, variant, facts: { format: variant.format, sink: query.sink, ...variant.conf } }
    );
  });
  if (!before || !after) return [];
  return [
    ...(before.variant.source === after.variant.source ? [] : [`${after.variant.file} changed`]),
    ...changedFacts(before.query.params, after.query.params, 'parameter '),
    ...changedFacts(before.facts, after.facts),
  ];
}

/** Undefined when the folder was copied without its plans. */
async function planOf({ dir }: StoredRun, cell: Cell): Promise<string | undefined> {
  return cell.plan === undefined
    ? undefined
    : readFile(insideFolder(dir, cell.plan), 'utf8').catch(() => undefined);
}

/** What Spark did differently for a cell that ran on both sides. */
export async function executionChanges(
  base: StoredRun,
  next: StoredRun,
  [before, after]: [Cell, Cell],
): Promise<string[]> {
  const facts = (cell: Cell): Facts => ({
    joins: cell.joins.toSorted().join(' + ') || 'none',
    executors: cell.executors,
  });
  const [oldPlan, newPlan] = await Promise.all([planOf(base, before), planOf(next, after)]);
  const planChanged = oldPlan !== undefined && newPlan !== undefined && oldPlan !== newPlan;
  return [...(planChanged ? ['the plan changed'] : []), ...changedFacts(facts(before), facts(after))];
}
