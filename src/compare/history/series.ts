import { digestOf } from '../../base/digest.js';
import { cellKey, variantOf } from '../../results/cells.js';
import type { Cell, CellStatus, Environment, Run } from '../../results/types.js';
import { findSteps } from '../../stats/steps.js';
import { changedFacts, hardwareOf, masterKind, modeOf, runFacts } from '../changes.js';
import { changedTables, isSynthetic, type Tables } from '../runs.js';
import { summarize } from '../summary.js';

export interface Point {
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
  last: Point;
  first: Point;
  /** The median seconds of the two levels. */
  before: number;
  after: number;
  ratio: number;
  /** What else differs between those two runs. */
  changes: string[];
}

export interface Trend extends Pick<Cell, 'query' | 'variant' | 'config'> {
  /** Oldest first. */
  points: Point[];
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
export interface Entry {
  dir: string;
  startedAt: string;
  setup: Pick<Series, 'suite' | 'hardware' | 'mode' | 'master' | 'storage' | 'line' | 'preset'>;
  note?: string;
  branch?: string;
  mergeRequest?: string;
  machine: string;
  facts: ReturnType<typeof runFacts>;
  datasets: Run['datasets'];
  cells: (Pick<Cell, 'query' | 'variant' | 'config' | 'dataset'> & { point: Point; reads?: string[] })[];
}

function lineName({ branch, defaultBranch, mergeRequest }: Environment): string | undefined {
  if (mergeRequest !== undefined) return `merge request ${mergeRequest}`;
  return branch && defaultBranch && branch !== defaultBranch ? `branch ${branch}` : undefined;
}

export function entryOf(dir: string, run: Run): Entry {
  const { environment, startedAt, datasets, suite } = run;
  const { master, storage, machine, git, branch, mergeRequest } = environment;
  const cells = run.cells
    .filter(({ status }) => status !== 'pending' && status !== 'inapplicable')
    .map((cell) => {
      const { query, variant, config, dataset, status } = cell;
      const tables = variantOf(run, cell)?.tables;
      const { seconds, low, high } = (status === 'ok' && summarize(cell)) || {};
      return {
        query,
        variant,
        config,
        dataset,
        reads: tables && Object.keys(tables),
        point: { run: dir, startedAt, git, branch, status, seconds, low, high },
      };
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

interface Group {
  id: string;
  dataset: string;
  synthetic: boolean;
  /** By cell: the tables as its latest point had them. */
  tables: Map<string, Tables>;
  setup: Entry['setup'];
  entries: Map<string, Entry>;
  trends: Map<string, Omit<Trend, 'steps'>>;
}

function stepsOf(points: Point[], entries: Group['entries']): LastingStep[] {
  const timed = points.filter((point) => point.seconds !== undefined);
  const factsOf = (point: Point): Entry['facts'] => entries.get(point.run)?.facts ?? {};
  return findSteps(timed.flatMap((point) => point.seconds ?? [])).flatMap(({ index, before, after }) => {
    const [last, first] = [timed[index - 1], timed[index]];
    if (!last || !first) return [];
    const changes = changedFacts(factsOf(last), factsOf(first));
    return [{ last, first, before, after, ratio: after / before, changes }];
  });
}

/** The stretches of a trend that are each on the same data. */
export function stretchesOf(points: Point[]): Point[][] {
  const starts = points.flatMap(({ dataChange }, at) => (at === 0 || dataChange ? at : []));
  return starts.map((start, at) => points.slice(start, starts[at + 1]));
}

function seriesOf({ id, dataset, synthetic, setup, entries, trends }: Group): Series {
  const runs = [...entries.values()];
  return {
    id,
    ...setup,
    dataset,
    synthetic,
    note: runs.at(-1)?.note,
    runs: runs.length,
    machines: new Set(runs.map(({ machine }) => machine)).size,
    from: runs[0]?.startedAt ?? '',
    to: runs.at(-1)?.startedAt ?? '',
    cells: [...trends.values()].map((trend) => ({
      ...trend,
      steps: stretchesOf(trend.points).flatMap((points) => stepsOf(points, entries)),
    })),
  };
}

/** Each cell's trend, with the series that ran last at the end. `entries` are oldest first. */
export function buildHistory(entries: Entry[]): Series[] {
  const groups = new Map<string, Group>();
  for (const entry of entries) {
    for (const [dataset, tables] of Object.entries(entry.datasets)) {
      const cells = entry.cells.filter((cell) => cell.dataset === dataset);
      if (cells.length === 0) continue;
      const [shared, synthetic] = [JSON.stringify([entry.setup, dataset]), isSynthetic(tables)];
      const group = groups.get(`${shared} ${synthetic}`) ?? {
        id: digestOf([shared, Object.values(tables).map(({ digest }) => digest)]).slice(0, 8),
        ...{ dataset, synthetic, setup: entry.setup },
        tables: new Map<string, Tables>(),
        entries: new Map<string, Entry>(),
        trends: new Map<string, Omit<Trend, 'steps'>>(),
      };
      groups.set(`${shared} ${synthetic}`, group);
      group.entries.set(entry.dir, entry);
      for (const { query, variant, config, point, reads } of cells) {
        const name = cellKey({ query, variant, config });
        const trend = group.trends.get(name) ?? { query, variant, config, points: [] };
        group.trends.set(name, trend);
        const own = Object.fromEntries(
          Object.entries(tables).filter(([table]) => reads?.includes(table) ?? true),
        );
        const dataChanges = changedTables(group.tables.get(name) ?? {}, own);
        group.tables.set(name, own);
        trend.points.push(
          dataChanges.length > 0 ? { ...point, dataChange: dataChanges.join('; '), dataChanges } : point,
        );
      }
    }
  }
  return [...groups.values()].map(seriesOf).sort((a, b) => Date.parse(a.to) - Date.parse(b.to));
}
