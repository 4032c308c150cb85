import { digestOf } from '../base/digest.js';
import { cellKey } from '../results/cells.js';
import type { Cell, CellStatus, Environment, Run } from '../results/types.js';
import { findSteps } from '../stats/steps.js';
import { changedFacts, hardwareOf, masterKind, modeOf, runFacts } from './changes.js';
import { dataDifference, isSynthetic, type Tables } from './runs.js';
import { summarize } from './summary.js';

export interface Point {
  /** The run's folder. */
  run: string;
  startedAt: string;
  git?: Environment['git'];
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

/** The runs of a suite that can share an axis: on the same data and hardware, and measured the same way. */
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
  setup: Pick<Series, 'suite' | 'hardware' | 'mode' | 'master' | 'storage'>;
  machine: string;
  facts: ReturnType<typeof runFacts>;
  datasets: Run['datasets'];
  cells: (Pick<Cell, 'query' | 'variant' | 'config' | 'dataset'> & { point: Point })[];
}

export function entryOf(dir: string, run: Run): Entry {
  const { environment, startedAt, datasets, suite } = run;
  const { master, storage, machine, git } = environment;
  const cells = run.cells
    .filter(({ status }) => status !== 'pending' && status !== 'inapplicable')
    .map((cell) => {
      const { query, variant, config, dataset, status } = cell;
      const { seconds, low, high } = (status === 'ok' && summarize(cell)) || {};
      return {
        query,
        variant,
        config,
        dataset,
        point: { run: dir, startedAt, git, status, seconds, low, high },
      };
    });
  const setup = {
    suite,
    hardware: hardwareOf(environment),
    mode: modeOf(run),
    master: masterKind(master),
    storage,
  };
  const facts = { ...runFacts(run), machine };
  return { dir, startedAt, setup, machine, facts, datasets, cells };
}

interface Group {
  id: string;
  dataset: string;
  tables: Tables;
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

function seriesOf({ id, dataset, tables, setup, entries, trends }: Group): Series {
  const runs = [...entries.values()];
  return {
    id,
    ...setup,
    dataset,
    synthetic: isSynthetic(tables),
    runs: runs.length,
    machines: new Set(runs.map(({ machine }) => machine)).size,
    from: runs[0]?.startedAt ?? '',
    to: runs.at(-1)?.startedAt ?? '',
    cells: [...trends.values()].map((trend) => ({ ...trend, steps: stepsOf(trend.points, entries) })),
  };
}

/** Each cell's trend, with the series that ran last at the end. `entries` are oldest first. */
export function buildHistory(entries: Entry[]): Series[] {
  const groupsBySetup = new Map<string, Group[]>();
  for (const entry of entries) {
    for (const [dataset, tables] of Object.entries(entry.datasets)) {
      const cells = entry.cells.filter((cell) => cell.dataset === dataset);
      if (cells.length === 0) continue;
      const key = JSON.stringify([entry.setup, dataset]);
      const groups = groupsBySetup.get(key) ?? [];
      groupsBySetup.set(key, groups);
      let group = groups.findLast((known) => !dataDifference(known.tables, tables));
      if (!group) {
        const id = digestOf([key, Object.values(tables).map(({ digest }) => digest)]).slice(0, 8);
        group = { id, dataset, tables: {}, setup: entry.setup, entries: new Map(), trends: new Map() };
        groups.push(group);
      }
      Object.assign(group.tables, tables);
      group.entries.set(entry.dir, entry);
      for (const { query, variant, config, point } of cells) {
        const name = cellKey({ query, variant, config });
        const trend = group.trends.get(name) ?? { query, variant, config, points: [] };
        group.trends.set(name, trend);
        trend.points.push(point);
      }
    }
  }
  return [...groupsBySetup.values()]
    .flat()
    .map(seriesOf)
    .sort((a, b) => Date.parse(a.to) - Date.parse(b.to));
}
