import { readFile } from 'node:fs/promises';
import { insideFolder } from '../base/files.js';
import { olderSide, variantOf } from '../results/cells.js';
import type { Cell, Environment, QueryRecord, Run, VariantRecord } from '../results/types.js';
import type { Scalar } from '../suite/model/types.js';
import { isUnsettled } from './summary.js';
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

/** A managed cluster has new ports each time it starts, and a port says nothing of speed. */
export function masterKind(master: string): string {
  return master.replace(/:\d+$/, '');
}

/** Whether time ran out before most of an adaptive run's cells were warm. */
export function wasCutShort({ cells }: Run): boolean {
  const warmed = cells.filter(({ warmups }) => warmups?.length);
  return warmed.filter(isUnsettled).length * 2 > warmed.length;
}

/** Adaptive times are warmer than those of fixed counts, so they are a mode of their own. */
export function modeOf(run: Run): string {
  if (!run.method.adaptive) return run.method.mode;
  return wasCutShort(run) ? 'adaptive, cut short' : 'adaptive';
}

/** What all cells of a run share, and that may change their times. */
export function runFacts(run: Run): Facts {
  const { environment, method } = run;
  return {
    Spark: environment.spark,
    preset: environment.preset,
    Java: environment.java,
    Python: environment.python,
    bench: environment.bench,
    master: masterKind(environment.master),
    storage: environment.protocol,
    hardware: hardwareOf(environment),
    mode: modeOf(run),
    'warm-ups': method.adaptive ? 'until steady' : method.warmups,
    'code cache': method.codeCache,
    ...environment.conf,
  };
}

type Digests = Record<string, string> | undefined;

/** A run that recorded no digests knows of no change. */
export function changedNames(before: Digests, after: Digests): string[] {
  if (!before || !after) return [];
  return Object.keys(after).filter((name) => name in before && before[name] !== after[name]);
}

function changedFiles(before: VariantRecord, after: VariantRecord): string[] {
  return [
    ...(before.source === after.source ? [] : [after.file]),
    ...(before.setup?.source === after.setup?.source ? [] : ['the setup']),
    ...changedNames(before.helpers, after.helpers),
    ...changedNames(before.tables, after.tables).map((name) => `the declaration of table ${name}`),
  ].map((name) => `${name} changed`);
}

function settingsOf(query: QueryRecord, variant: VariantRecord, withDetails: boolean): Facts {
  const { kind, format, conf, inferSchema, args, output } = variant;
  return {
    kind,
    format,
    sink: query.sink,
    function: variant.function,
    output: output?.table ?? output?.format,
    ...variant.libraries,
    ...conf,
    ...(withDetails && { inferSchema, args: args?.join(' ') }),
  };
}

/** What the suite declares differently for a cell in two runs. */
export function suiteChanges(base: Run, next: Run, cell: Cell): string[] {
  const [before, after] = [variantOf(base, cell), variantOf(next, cell)];
  const [oldQuery, query] = [base, next].map(({ queries }) => queries.find(({ id }) => id === cell.query));
  if (!before || !after || !oldQuery || !query) return [];
  const presetOf = ({ presets, environment }: Run): Facts =>
    presets?.[cell.config.preset ?? environment.preset ?? ''] ?? {};
  const withDetails = before.helpers !== undefined && after.helpers !== undefined;
  // An axis overrides what the suite declares.
  const unvaried = (facts: Facts, prefix = ''): Facts =>
    Object.fromEntries(Object.entries(facts).filter(([name]) => !(prefix + name in cell.config)));
  return [
    ...changedFiles(before, after),
    ...changedFacts(presetOf(base), presetOf(next), "the preset's "),
    ...changedFacts(unvaried(oldQuery.params, 'param.'), unvaried(query.params, 'param.'), 'parameter '),
    ...changedFacts(before.variables ?? {}, after.variables ?? {}, 'variable '),
    ...changedFacts(
      unvaried(settingsOf(oldQuery, before, withDetails)),
      unvaried(settingsOf(query, after, withDetails)),
    ),
  ];
}

/** Under --against: whether the suite declares a cell differently on the two sides, or --changed found that it may differ. */
export function hasChanged(run: Run, cell: Cell): boolean {
  if (cell.identical ?? cell.measuredBecause) return !cell.identical;
  const older = olderSide(run);
  return older !== undefined && suiteChanges(older, run, cell).length > 0;
}

/** Undefined when the folder was copied without its plans. */
async function planOf({ dir }: StoredRun, cell: Cell): Promise<string | undefined> {
  if (cell.plan === undefined) return undefined;
  return readFile(insideFolder(dir, cell.plan), 'utf8').catch(() => undefined);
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
    'native operators': before.native && cell.native && `${cell.native.operators} of ${cell.native.of}`,
    // A run from an earlier release recorded no types.
    'column types': before.answer?.traits && after.answer?.traits && cell.answer?.traits?.types.join(', '),
    columns: before.answer?.columns && after.answer?.columns && cell.answer?.columns?.join(', '),
  });
  const [oldPlan, newPlan] = await Promise.all([planOf(base, before), planOf(next, after)]);
  const planChanged = oldPlan !== undefined && newPlan !== undefined && oldPlan !== newPlan;
  const printedOther = before.printed && after.printed && before.printed.digest !== after.printed.digest;
  return [
    ...(planChanged ? ['the plan changed'] : []),
    ...(printedOther ? ['what it prints is not identical'] : []),
    ...changedFacts(facts(before), facts(after)),
  ];
}
