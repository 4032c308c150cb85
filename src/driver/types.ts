import type { TakenAnswer } from '../answer/types.js';
import type { Target } from '../cluster/types.js';
import type { Column, Format, Scalar, Sink, Variant } from '../suite/model/types.js';
import type { Spark } from '../toolchain/types.js';

/** A prepared CSV: UTF-8, LF, commas, doubled quotes, no header, and an empty field for null. */
export interface PreparedCsv {
  uri: string;
  /** Some field holds a line break, so the file cannot be split. */
  multiLine: boolean;
}

/** A table as a job reads it. */
export type JobTable =
  | { kind: 'prepared'; columns: Column[]; csv: PreparedCsv; parquet?: { uri: string } }
  | {
      /** Read by Spark where it is. */
      kind: 'external';
      uris: string[];
      format: 'csv' | 'parquet';
      columns?: Column[];
      /** Options of Spark's CSV reader, such as header and sep. */
      options: Record<string, string>;
    };

/** What starts a job. `conf` holds the user's own settings. */
export interface Runtime {
  spark: Spark;
  target: Target;
  conf: Record<string, string>;
  /** Exactly this many executors. */
  executors?: number;
}

/** A cell as a job runs it. */
export interface JobCell {
  kind: Variant['kind'];
  file: string;
  source: string;
  /** Folders it may import from. */
  imports: string[];
  /** A key of the job's datasets. */
  dataset: string;
  tables: string[];
  format: Format;
  inferSchema: boolean;
  params: Record<string, Scalar>;
  /** Settings that Spark accepts while it runs. */
  conf: Record<string, string>;
  hints: Record<string, string>;
  sink: Sink;
  ordered: boolean;
}

/** One execution of a cell. Its index names its job group. */
export interface Step {
  cell: string;
  /** `answer` takes the answer of a cell whose sink discards it; `spill` saves that answer for comparing. */
  phase: 'warmup' | 'sample' | 'answer' | 'spill';
  pass: number;
  /** `rows` brings the answer to the driver; `digest` leaves it on the executors. */
  take?: 'rows' | 'digest';
  spillTo?: string;
}

/** The input of the task `measure`. */
export interface MeasureInput {
  trial?: number;
  timeoutSeconds: number;
  /** Checks, before the first step, that the executors' Python works. */
  checkPython: boolean;
  datasets: Record<string, Record<string, JobTable>>;
  cells: Record<string, JobCell>;
  steps: Step[];
}

export interface JobProblem {
  message: string;
  remedy?: string;
  /** The place in the user's own file. */
  file?: string;
  line?: number;
  text?: string;
}

/** A line of a job's outcome.jsonl. */
export type Outcome =
  | { type: 'launched' | 'ready'; atMs: number }
  | { type: 'started' | 'timeout' | 'settled'; step: number }
  | {
      type: 'finished';
      step: number;
      startMs: number;
      seconds: number;
      answer?: TakenAnswer;
      /** Why each hint that Spark did not follow counts as ignored. */
      ignoredHints?: string[];
    }
  | { type: 'failed'; step: number; problem: JobProblem }
  | { type: 'fatal'; problem: JobProblem }
  | { type: 'result'; value: unknown };
