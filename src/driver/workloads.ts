import { dirname } from 'node:path';
import type { PlannedCell } from '../suite/matrix/cells.js';
import type { Scalar, Sink } from '../suite/model/types.js';

/** A variant that the worker executes. pyspark-jobs/sparkbench/workloads has a module for each kind. */
export interface WorkerWorkload {
  kind: 'sql' | 'dataframe' | 'rdd';
  file: string;
  source: string;
  /** Folders it may import from. */
  imports: string[];
  /** A key of the job's datasets. */
  dataset: string;
  tables: string[];
  inferSchema: boolean;
  params: Record<string, Scalar>;
  /** Settings that Spark accepts while it runs. */
  conf: Record<string, string>;
  hints: Record<string, string>;
  /** The keys of `conf` that an axis sets. */
  varied: string[];
  sink: Sink;
  rules: { ordered: boolean; orderedBy: string[]; ignore: string[]; anyListOrder: string[] };
  /** Under --against: the working tree, and the tree that this side's code comes from. */
  trees: { today: string; own: string } | null;
}

/** The user's own application, which is submitted and timed whole. */
export interface SubmitWorkload {
  kind: 'submit';
  file: string;
  args: string[];
  mainClass?: string;
}

/** What a cell executes. */
export type Workload = WorkerWorkload | SubmitWorkload;

export function workloadOf(
  { query, variant, params, hints, config }: PlannedCell,
  given: Pick<WorkerWorkload, 'imports' | 'dataset' | 'conf' | 'trees'>,
): Workload {
  const { kind, file, source, tables, inferSchema, args, mainClass } = variant;
  if (kind === 'submit') return { kind, file, args, mainClass };
  const { sink, ordered, orderedBy = [], ignore = [], anyListOrder = [] } = query;
  const rules = { ordered, orderedBy, ignore, anyListOrder };
  const varied = Object.keys(given.conf).filter((key) => key in config);
  const imports = [dirname(file), ...given.imports];
  return {
    kind,
    file,
    source,
    ...given,
    imports,
    tables,
    inferSchema,
    params,
    hints,
    varied,
    sink,
    rules,
  };
}

/** Each of its executions is an application of its own. It is never warm, and its answer is unchecked. */
export function isWhole(workload: Workload): workload is SubmitWorkload {
  return workload.kind === 'submit';
}

export function needsPythonOnExecutors(workload: Workload): boolean {
  if (isWhole(workload)) return false;
  const hasUdf = workload.kind === 'dataframe' && /udf/i.test(workload.source);
  return workload.kind === 'rdd' || workload.sink === 'discard' || hasUdf;
}
