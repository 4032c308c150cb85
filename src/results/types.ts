import type { TakenAnswer } from '../answer/types.js';
import type { TableFacts } from '../dataset/types.js';
import type { Finding, Metrics, StageSpan, TimeSplit } from '../eventlog/types.js';
import type { Config, Format, Measure, Scalar, Sink, Tolerance, Variant } from '../suite/model/types.js';

export const FORMAT_VERSION = 1;

/** The content of results.json. Paths of the run's own files are relative to the run folder. */
export interface Run {
  formatVersion: number;
  suite: string;
  title?: string;
  status: 'complete' | 'partial';
  /** ISO 8601, in UTC. */
  startedAt: string;
  finishedAt?: string;
  /** The words of the command that repeats the run, from "bench" on. */
  command: string[];
  environment: Environment;
  method: Method;
  datasets: Record<string, Record<string, TableFacts>>;
  queries: QueryRecord[];
  cells: Cell[];
  /** With --against: the same suite at another commit, measured in the same trials. */
  against?: { ref: string; commit: string; cells: Cell[] };
  applications: Application[];
  warnings: string[];
  /** What --resume needs. */
  resume?: { cwd: string; fingerprint: string; args: string[]; flags: Record<string, unknown> };
}

export interface Environment {
  /** Comma-separated when the `spark` axis varies it. */
  spark: string;
  master: string;
  storage: 'file' | 'hdfs';
  /** The URI scheme by which Spark read the tables: file, hdfs or webhdfs. */
  protocol: string;
  java: string;
  python: string;
  node: string;
  bench: string;
  os: string;
  cpu: string;
  cores: number;
  memoryBytes: number;
  /** A digest that tells one machine from another. */
  machine: string;
  /** The cores that all executors shared, when they ran on this machine. */
  localCores?: number;
  /** Of the repository that holds the suite. */
  git?: { commit: string; dirty: boolean };
  /** Spark settings that every cell had, with secrets redacted. */
  conf: Record<string, string>;
}

export interface Method extends Measure {
  mode: 'warm' | 'cold' | 'smoke';
  seed: number;
  /** With --precision: the half-width that intervals were to reach, as a fraction. */
  precision?: number;
}

export interface QueryRecord {
  id: string;
  title?: string;
  params: Record<string, Scalar>;
  ordered: boolean;
  sink: Sink;
  tolerance: Tolerance;
  /** Each axis with its values, in the order given. */
  axes: Record<string, string[]>;
  variants: VariantRecord[];
}

export interface VariantRecord {
  id: string;
  kind: Variant['kind'];
  format: Format;
  /** Relative to the suite's folder. */
  file: string;
  source: string;
  conf: Record<string, string>;
}

export type CellStatus =
  'ok' | 'wrong-answer' | 'failed' | 'timeout' | 'not-applied' | 'inapplicable' | 'pending';

export interface Cell {
  query: string;
  variant: string;
  config: Config;
  /** A key of `datasets`. */
  dataset: string;
  status: CellStatus;
  /** Why the status is neither ok nor pending. */
  problem?: Problem;
  samples: Sample[];
  /** Derived from the samples; readers recompute it. `low` and `high` need two trials. */
  summary?: { seconds: number; low?: number; high?: number };
  /** Absent for a submit variant, whose answer is unchecked. */
  answer?: AnswerRecord;
  joins: string[];
  /** The final plan, as a text file. */
  plan?: string;
  /** As the event log saw them. */
  executors?: number;
  /** `stages` and `findings` describe one typical sample. */
  stages?: StageSpan[];
  findings?: Finding[];
}

export interface Problem {
  message: string;
  remedy?: string;
  /** Such as the first differing rows, or the line of the user's file. */
  details?: string[];
  /** The log that holds the whole trace. */
  log?: string;
}

export interface AnswerRecord extends TakenAnswer {
  /** The agreed answer as CSV. Absent if it is large, or this cell disagrees. */
  file?: string;
}

export interface Sample {
  /** From 1. */
  trial: number;
  /** The timed pass within its trial, from 1. */
  pass: number;
  seconds: number;
  /** Absent only if the event log lost them. */
  metrics?: Metrics;
  split?: TimeSplit;
  /** Of a cold sample: from starting spark-submit to a ready Spark. Not part of `seconds`. */
  startupSeconds?: number;
  flags?: ('failed-tasks' | 'lost-executor' | 'dropped-events')[];
}

/** One spark-submit. Its files are jobs/<id>/, eventlogs/<id>/ and logs/<id>.log. */
export interface Application {
  id: string;
  /** Absent for work outside the trials, such as comparing large answers. */
  trial?: number;
  /** How long spark-submit was alive. */
  seconds: number;
}
