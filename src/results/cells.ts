import { groupBy } from '../base/lists.js';
import type { TableFacts } from '../dataset/types.js';
import { changesAnswer } from '../suite/matrix/axes.js';
import type { Config } from '../suite/model/types.js';
import type { Cell, Run, VariantRecord } from './types.js';

export type CellName = Pick<Cell, 'query' | 'variant' | 'config'>;

const sorted = (config: Config): [string, string][] =>
  Object.entries(config).sort(([a], [b]) => (a < b ? -1 : 1));

/** In a run of `bench tune`, this axis is `present` or `tuned`. */
export const SETTINGS_AXIS = 'settings';

export function isTuning({ cells }: Run): boolean {
  return cells.some(({ config }) => SETTINGS_AXIS in config);
}

/** Its times are mostly the JVM warming up, so nothing shows them as a ratio or a chart. */
export function isSmoke({ method }: Run): boolean {
  return method.mode === 'smoke';
}

/** The same for the same cell in any run. */
export function cellKey({ query, variant, config }: CellName): string {
  return JSON.stringify([query, variant, sorted(config)]);
}

export function cellLabel({ variant, config }: Omit<CellName, 'query'>): string {
  return [variant, ...Object.entries(config).map(([axis, value]) => `${axis}=${value}`)].join(' ');
}

export function withoutAxis(config: Config, axis: string): Config {
  return Object.fromEntries(Object.entries(config).filter(([name]) => name !== axis));
}

/** The groups of cells that differ in one axis alone. */
export function alikeBut(cells: Cell[], axis: string): Cell[][] {
  return [...groupBy(cells, (cell) => cellKey({ ...cell, config: withoutAxis(cell.config, axis) })).values()];
}

/** The axes of a config that change the data or the parameters. */
export function answerConfig(config: Config): Config {
  return Object.fromEntries(Object.entries(config).filter(([axis]) => changesAnswer(axis)));
}

/** The same for cells that must give the same answer. */
export function answerGroup({ query, config }: Omit<CellName, 'variant'>): string {
  return JSON.stringify([query, sorted(answerConfig(config))]);
}

/** The names of an answer's columns. One of plain tuples has those of another cell of its query. */
export function columnsOf(cells: Cell[], cell: Cell): string[] | undefined {
  return (
    cell.answer?.columns ??
    cells.find(({ query, answer }) => query === cell.query && answer?.columns)?.answer?.columns
  );
}

/** Whether its answer was checked, and was right in every execution. */
export function agrees({ status, answer, unchecked }: Cell): boolean {
  return status === 'ok' && answer !== undefined && !unchecked;
}

/** It was stopped only because it was far behind, which is no fault. */
export function wasCancelled({ status, cancelled }: Cell): boolean {
  return status === 'timeout' && cancelled !== undefined;
}

/** A time-out is only a finding. */
export const isFaulty = ({ status }: Cell): boolean =>
  ['failed', 'wrong-answer', 'not-applied'].includes(status);

export const hasFailures = ({ cells }: Run): boolean => cells.some(isFaulty);

export const isTimed = ({ status, samples }: Cell): boolean => status === 'ok' && samples.length > 0;

/** Why a cell that is ok has no time. */
export const whyUntimed = ({ identical }: Cell): string =>
  identical ? 'identical, not timed' : 'no samples';

/** The run as the commit of --against would have recorded it. */
export function olderSide(run: Run): Run | undefined {
  const { against } = run;
  if (!against) return undefined;
  const { cells, queries = run.queries, presets } = against;
  return { ...run, cells, queries, presets, against: undefined };
}

export function variantOf({ queries }: Run, cell: CellName): VariantRecord | undefined {
  return queries.find(({ id }) => id === cell.query)?.variants.find(({ id }) => id === cell.variant);
}

/** What went wrong, wherever it did. */
export function problemCause({ status, problem }: Cell): string {
  return problem?.cause ?? problem?.message ?? status;
}

/** The tables of all its datasets. */
export function tablesIn({ datasets }: Run): (TableFacts & { dataset: string; table: string })[] {
  return Object.entries(datasets).flatMap(([dataset, tables]) =>
    Object.entries(tables).map(([table, facts]) => ({ ...facts, dataset, table })),
  );
}

/** A cell is `ok` only once its application has closed. Until then it is measured as if it were. */
export function presumedRight(cell: Cell): Cell {
  return cell.status === 'pending' ? { ...cell, status: 'ok' } : cell;
}
