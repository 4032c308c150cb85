import { dirname } from 'node:path';
import { z } from 'zod';
import type { Rule } from '../answer/types.js';
import type { PlannedCell } from '../suite/matrix/cells.js';
import { OUTPUT_ARGUMENT, tableIn } from '../suite/model/arguments.js';
import type { Code, Output, Scalar, Sink } from '../suite/model/types.js';
import { splitStatements, type Statement } from '../suite/scan/statements.js';

/** What of a query's rule decides a digest. */
export const rulesSchema = z.object({
  ordered: z.boolean(),
  orderedBy: z.array(z.string()),
  ignore: z.array(z.string()),
  anyListOrder: z.array(z.string()),
  byName: z.boolean(),
});

type Rules = z.infer<typeof rulesSchema>;

/** A file that the worker runs. `submitted` runs nothing: it stands for a submit variant, for its setup or output. */
export interface WorkerCode {
  kind: 'sql' | 'dataframe' | 'rdd' | 'submitted';
  file: string;
  source: string;
  /** Of a SQL file. */
  statements: Statement[];
  function: string | null;
  package: string | null;
  /** Folders it may import from. */
  imports: string[];
}

/** A variant that the worker executes. pyspark-jobs/sparkbench/workloads has a module for each kind. */
export interface WorkerWorkload extends WorkerCode {
  setup?: WorkerCode;
  /** Without `folder`, the worker chooses one for each execution. */
  output?: Output & { folder?: string };
  /** It makes Iceberg tables, which need a catalog. */
  iceberg?: boolean;
  /** A key of the job's datasets. */
  dataset: string;
  tables: string[];
  inferSchema: boolean;
  params: Record<string, Scalar>;
  variables?: Record<string, string>;
  /** Settings that Spark accepts while it runs. */
  conf: Record<string, string>;
  hints: Record<string, string>;
  /** The keys of `conf` that an axis sets. */
  varied: string[];
  sink: Sink;
  rules: Rules;
  /** Under --against: the working tree, and the tree that this side's code comes from. */
  trees: { today: string; own: string } | null;
}

/** The user's own application, which is submitted and timed whole. */
export interface SubmitWorkload {
  kind: 'submit';
  file: string;
  args: string[];
  mainClass?: string;
  cwd: string;
  /** The user's modules that it imports: the file of each, by its path in their archive. */
  modules: Record<string, string>;
  /** For the worker that runs its setup, and the one that reads its output. */
  beside: WorkerWorkload;
}

/** What a cell executes. */
export type Workload = WorkerWorkload | SubmitWorkload;

export function foldersOf({ file, folders = [dirname(file)] }: Code, imports: string[]): string[] {
  return [...folders, ...imports];
}

function codeOf(code: Code, imports: string[]): WorkerCode {
  const { kind, file, source } = code;
  return {
    kind: kind === 'submit' ? 'submitted' : kind,
    file,
    source,
    statements: kind === 'sql' ? splitStatements(source) : [],
    function: code.function ?? null,
    package: code.package ?? null,
    imports: foldersOf(code, imports),
  };
}

export function rulesOf({ ordered, orderedBy = [], ignore = [], anyListOrder = [], byName }: Rule): Rules {
  return { ordered, orderedBy, ignore, anyListOrder, byName: byName ?? false };
}

export function workloadOf(
  cell: PlannedCell,
  {
    modules = {},
    ...given
  }: Pick<WorkerWorkload, 'imports' | 'dataset' | 'conf' | 'trees' | 'iceberg'> &
    Partial<Pick<SubmitWorkload, 'modules'>>,
): Workload {
  const { query, variant, params, hints, config, sink } = cell;
  const { kind, file, tables, inferSchema, args, mainClass, setup, output, cwd = dirname(file) } = variant;
  const workload: WorkerWorkload = {
    ...given,
    ...codeOf(variant, given.imports),
    setup: setup && codeOf(setup, given.imports),
    output,
    tables,
    inferSchema,
    params,
    variables: variant.variables,
    hints,
    varied: Object.keys(given.conf).filter((key) => key in config),
    sink: kind === 'submit' ? 'discard' : sink,
    rules: rulesOf(query),
  };
  return kind === 'submit' ? { kind, file, args, mainClass, cwd, modules, beside: workload } : workload;
}

/** With the URIs of the tables and of the output in their places. */
export function filledArguments(
  { args, beside }: SubmitWorkload,
  uriOf: (table: string) => string,
  folder: string,
): string[] {
  return args.map((arg) => {
    const table = tableIn(arg);
    if (table !== undefined && beside.tables.includes(table)) return uriOf(table);
    return arg === OUTPUT_ARGUMENT && beside.output ? folder : arg;
  });
}

/** Each of its executions is an application of its own, and so is never warm. */
export function isWhole(workload: Workload): workload is SubmitWorkload {
  return workload.kind === 'submit';
}

export function hasAnswer(workload: Workload): boolean {
  return !isWhole(workload) || workload.beside.output !== undefined;
}

export function needsPythonOnExecutors(workload: Workload): boolean {
  if (isWhole(workload)) return false;
  const hasUdf = workload.kind === 'dataframe' && /udf/i.test(workload.source);
  return workload.kind === 'rdd' || (workload.sink !== 'collect' && !workload.output) || hasUdf;
}
