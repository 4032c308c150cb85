import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metrics } from '../../src/eventlog/types.js';
import type { Cell, Environment, Method, QueryRecord, Run } from '../../src/results/types.js';

function makeMetrics(changes: Partial<Metrics> = {}): Metrics {
  return {
    jobMs: 150,
    jobs: 1,
    stages: 2,
    tasks: 6,
    failedTasks: 0,
    runMs: 240,
    cpuMs: 200,
    gcMs: 5,
    shuffleWaitMs: 0,
    inputBytes: 9_000_000,
    inputRecords: 260_000,
    shuffleReadBytes: 400_000,
    shuffleWriteBytes: 400_000,
    memorySpillBytes: 0,
    diskSpillBytes: 0,
    ...changes,
  };
}

export interface CellOptions extends Partial<Cell> {
  /** One entry for each trial: a single sample, or one for each pass. */
  seconds?: (number | number[])[];
  /** For every sample. */
  metrics?: Partial<Metrics>;
}

/** A cell that worked: makeCell({ variant: 'rdd', seconds: [2.1, 2.0, 2.2] }). */
export function makeCell({ seconds = [1, 1.01, 0.99], metrics, ...changes }: CellOptions = {}): Cell {
  return {
    query: 'q1',
    variant: 'sql',
    config: {},
    dataset: 'scale-0.1',
    status: 'ok',
    samples: seconds.flatMap((passes, trial) =>
      [passes].flat().map((value, pass) => ({
        trial: trial + 1,
        pass: pass + 1,
        seconds: value,
        metrics: makeMetrics({ jobMs: Math.round(value * 800), ...metrics }),
      })),
    ),
    answer: { rows: 1, digest: 'answer' },
    joins: [],
    executors: 1,
    ...changes,
  };
}

function queriesOf(cells: Cell[]): QueryRecord[] {
  const distinct = <T>(values: T[]) => [...new Set(values)];
  return distinct(cells.map((cell) => cell.query)).map((id) => {
    const own = cells.filter((cell) => cell.query === id);
    const axes = distinct(own.flatMap((cell) => Object.keys(cell.config)));
    return {
      id,
      params: {},
      ordered: false,
      sink: 'collect',
      tolerance: { relative: 1e-9, absolute: 1e-12 },
      axes: Object.fromEntries(
        axes.map((axis) => [axis, distinct(own.flatMap((cell) => cell.config[axis] ?? []))]),
      ),
      variants: distinct(own.map((cell) => cell.variant)).map((variant) => ({
        id: variant,
        kind: 'sql',
        format: 'parquet',
        file: `${id}.sql`,
        source: 'SELECT count(*) FROM ratings',
        conf: {},
      })),
    };
  });
}

export interface RunOptions extends Partial<Omit<Run, 'environment' | 'method'>> {
  environment?: Partial<Environment>;
  method?: Partial<Method>;
}

/** A complete run of these cells, with queries and datasets to match. */
export function makeRun(cells: Cell[], { environment, method, ...changes }: RunOptions = {}): Run {
  const trials = Math.max(1, ...cells.flatMap((cell) => cell.samples.map((sample) => sample.trial)));
  return {
    formatVersion: 1,
    suite: 'shop',
    status: 'complete',
    startedAt: '2025-03-01T02:00:00.000Z',
    finishedAt: '2025-03-01T02:10:00.000Z',
    command: ['bench', 'run', 'shop'],
    environment: {
      spark: '4.1.2',
      master: 'local[*]',
      storage: 'file',
      protocol: 'file',
      java: '17.0.13',
      python: '3.12.3',
      node: '20.18.0',
      bench: '0.1.0',
      os: 'Linux 6.8 x64',
      cpu: 'Test CPU',
      cores: 4,
      memoryBytes: 16e9,
      machine: 'machine-a',
      conf: {},
      ...environment,
    },
    method: { mode: 'warm', seed: 1, trials, warmups: 2, samples: 2, timeoutSeconds: 600, ...method },
    datasets: Object.fromEntries(
      cells.map((cell) => [
        cell.dataset,
        { ratings: { rows: 260_000, digest: cell.dataset, synthetic: true } },
      ]),
    ),
    queries: queriesOf(cells),
    cells,
    applications: [],
    warnings: [],
    typedWarnings: [],
    ...changes,
  };
}

/** Stores a run as a run folder, and returns the folder. */
export function saveRun(dir: string, run: Run): string {
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, 'results.json'), JSON.stringify(run));
  return dir;
}
