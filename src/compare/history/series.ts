import { digestOf } from '../../base/digest.js';
import { groupBy } from '../../base/lists.js';
import { cellKey, variantOf, type CellName } from '../../results/cells.js';
import type { CellStatus, Environment, Run } from '../../results/types.js';
import { findSteps } from '../../stats/steps.js';
import { changedFacts, hardwareOf, masterKind, modeOf, runFacts } from '../changes.js';
import { changedTables, isSynthetic, type Tables } from '../runs.js';
import { summaryIfOk } from '../summary.js';

export interface TrendPoint {
  /** The run's folder. */
  run: string;
  startedAt: string;
  git?: Environment['git'];
  branch?: string;
  /** How its data differs from that of the point before. No step is looked for across that. */
  dataChange?: string;
  /** The same, with one entry for each table. */
  dataChanges?: string[];
  status: CellStatus;
  /** Only of a cell that worked. */
  seconds?: number;
  low?: number;
  high?: number;
}

export interface LastingStep {
  /** The last run at the old level, and the first at the new one. */
  last: TrendPoint;
  first: TrendPoint;
  /** The median seconds of the two levels. */
  before: number;
  after: number;
  ratio: number;
  /** What else differs between those two runs. */
  changes: string[];
}

export interface Trend extends CellName {
  /** Oldest first. */
  points: TrendPoint[];
  steps: LastingStep[];
}

/** The runs of a suite that can share an axis: on one line of development and the same hardware, and measured the same way. */
export interface Series {
  /** Stays the same as runs are added. */
  id: string;
  suite: string;
  dataset: string;
  synthetic: boolean;
  hardware: string;
  mode: string;
  master: string;
  storage: string;
  /** Such as "branch faster-join" or "merge request 12". Absent for the main line. */
  line?: string;
  /** From --preset. */
  preset?: string;
  /** The suite's own. */
  note?: string;
  runs: number;
  /** How many machines of that hardware they ran on. */
  machines: number;
  from: string;
  to: string;
  cells: Trend[];
}

/** The little that history needs of a run, so that thousands fit in memory. */
export interface HistoryEntry {
  dir: string;
  startedAt: string;
  setup: Pick<Series, 'suite' | 'hardware' | 'mode' | 'master' | 'storage' | 'line' | 'preset'>;
  note?: string;
  branch?: string;
  mergeRequest?: string;
  machine: string;
  facts: ReturnType<typeof runFacts>;
  datasets: Run['datasets'];
  cells: (CellName & { dataset: string; point: TrendPoint; reads?: string[] })[];
}

function lineName({ branch, defaultBranch, mergeRequest }: Environment): string | undefined {
  if (mergeRequest !== undefined) return `merge request ${mergeRequest}`;
  return branch && defaultBranch && branch !== defaultBranch ? `branch ${branch}` : undefined;
}

export function entryOf(dir: string, run: Run): HistoryEntry {
  const { environment, startedAt, datasets, suite } = run;
  const { master, storage, machine, git, branch, mergeRequest } = environment;
  const cells = run.cells
    .filter(({ status }) => status !== 'pending' && status !== 'inapplicable')
    // It has no time, and nothing went wrong with it.
    .filter(({ status, identical }) => !(identical && status === 'ok'))
    .map((cell) => {
      const { query, variant, config, dataset, status } = cell;
      const tables = variantOf(run, cell)?.tables;
      const { seconds, low, high } = summaryIfOk(cell) ?? {};
      const point = { run: dir, startedAt, git, branch, status, seconds, low, high };
      return { query, variant, config, dataset, reads: tables && Object.keys(tables), point };
    });
  const setup = {
    suite,
    hardware: hardwareOf(environment),
    mode: modeOf(run),
    master: masterKind(master),
    storage,
    line: lineName(environment),
    preset: environment.preset,
  };
  const facts = { ...runFacts(run), machine };
  return { dir, startedAt, setup, note: run.note, branch, mergeRequest, machine, facts, datasets, cells };
}

/** The cells of one run that are on one of its datasets. */
interface OnDataset extends HistoryEntry {
  dataset: string;
  tables: Tables;
}

function stepsOf(points: TrendPoint[], runs: Map<string, HistoryEntry>): LastingStep[] {
  const timed = points.filter((point) => point.seconds !== undefined);
  const factsOf = (point: TrendPoint): HistoryEntry['facts'] => runs.get(point.run)?.facts ?? {};
  return findSteps(timed.flatMap((point) => point.seconds ?? [])).flatMap(({ index, before, after }) => {
    const [last, first] = [timed[index - 1], timed[index]];
    if (!last || !first) return [];
    const changes = changedFacts(factsOf(last), factsOf(first));
    return [{ last, first, before, after, ratio: after / before, changes }];
  });
}

/** The stretches of a trend that are each on the same data. */
export function stretchesOf(points: TrendPoint[]): TrendPoint[][] {
  const starts = points.flatMap(({ dataChange }, at) => (at === 0 || dataChange ? at : []));
  return starts.map((start, at) => points.slice(start, starts[at + 1]));
}

function trendsOf(runs: OnDataset[]): Trend[] {
  const byFolder = new Map(runs.map((run) => [run.dir, run]));
  const all = runs.flatMap(({ cells, tables }) =>
    cells.map((cell) => {
      const read = Object.entries(tables).filter(([table]) => cell.reads?.includes(table) ?? true);
      return { ...cell, tables: Object.fromEntries(read) };
    }),
  );
  return [...groupBy(all, cellKey).values()].map((same) => {
    const points = same.map(({ point, tables }, at) => {
      const dataChanges = changedTables(same[at - 1]?.tables ?? {}, tables);
      return dataChanges.length > 0 ? { ...point, dataChange: dataChanges.join('; '), dataChanges } : point;
    });
    const { query, variant, config } = same[0] as CellName;
    const steps = stretchesOf(points).flatMap((stretch) => stepsOf(stretch, byFolder));
    return { query, variant, config, points, steps };
  });
}

function seriesOf(runs: OnDataset[]): Series {
  const { setup, dataset, tables, startedAt } = runs[0] as OnDataset;
  const last = runs.at(-1) as OnDataset;
  const digests = Object.values(tables).map(({ digest }) => digest);
  return {
    id: digestOf([JSON.stringify([setup, dataset]), digests]).slice(0, 8),
    ...setup,
    dataset,
    synthetic: isSynthetic(tables),
    note: last.note,
    runs: runs.length,
    machines: new Set(runs.map(({ machine }) => machine)).size,
    from: startedAt,
    to: last.startedAt,
    cells: trendsOf(runs),
  };
}

/** Each cell's trend, with the series that ran last at the end. `entries` are oldest first. */
export function buildHistory(entries: HistoryEntry[]): Series[] {
  const runs = entries.flatMap((entry) =>
    Object.entries(entry.datasets).flatMap(([dataset, tables]) => {
      const cells = entry.cells.filter((cell) => cell.dataset === dataset);
      return cells.length > 0 ? { ...entry, dataset, tables, cells } : [];
    }),
  );
  const keyOf = ({ setup, dataset, tables }: OnDataset): string =>
    JSON.stringify([setup, dataset, isSynthetic(tables)]);
  return [...groupBy(runs, keyOf).values()].map(seriesOf).sort((a, b) => Date.parse(a.to) - Date.parse(b.to));
}
