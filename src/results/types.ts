import type { Match, Reservations, Rule, TakenAnswer, Varying } from '../answer/types.js';
import type { TableFacts } from '../dataset/types.js';
import type { Profile } from '../eventlog/diff/profile.js';
import type { Native } from '../eventlog/plan/names.js';
import type { Cost, Finding, Metrics, StageSpan, TimeSplit } from '../eventlog/types.js';
import type { Verdict } from '../stats/verdict.js';
import type { Config, Format, Measure, Output, Scalar, Sink, Variant } from '../suite/model/types.js';
import type { Problem, TypedWarning } from './notes.js';
import type { Tuning } from './tuning.js';

export type { Problem, TypedWarning } from './notes.js';
export type { Goal, Search, Tuning } from './tuning.js';

export const FORMAT_VERSION = 1;

/** The content of results.json. Paths of the run's own files are relative to the run folder. */
export interface Run {
  formatVersion: number;
  suite: string;
  title?: string;
  /** The suite's own, which stands wherever these results do. */
  note?: string;
  status: 'complete' | 'partial';
  /** ISO 8601, in UTC. */
  startedAt: string;
  finishedAt?: string;
  /** The words of the command that repeats the run, from "bench" on. */
  command: string[];
  environment: Environment;
  method: Method;
  /** What each preset of its cells added. */
  presets?: Record<string, PresetFacts>;
  datasets: Record<string, Record<string, TableFacts>>;
  queries: QueryRecord[];
  /** The text of the variants' `helpers`, by digest, as far as the limits on their size allow. */
  helperSources?: Record<string, string>;
  cells: Cell[];
  /** With --against: the same suite at another commit, measured in the same trials. */
  against?: {
    ref: string;
    commit: string;
    cells: Cell[];
    queries?: QueryRecord[];
    presets?: Run['presets'];
    tableChanges?: SharedChange[];
    /** Their ids are environment variables, and their files are paths from the top of the repository. */
    variableChanges?: SharedChange[];
    /** With --changed: the paths at which the working tree differed, from its top. */
    differing?: string[];
  };
  /** Derived from the cells, when its queries share their variants and configs. */
  totals?: Total[];
  /** Derived from the cells, when the `spark` axis has several values. */
  upgrade?: Upgrade[];
  /** From `bench tune`, once its search has ended. */
  tuning?: Tuning;
  applications: ApplicationRecord[];
  /** How long measuring has taken, over all the commands that worked on the run. */
  measuredSeconds?: number;
  warnings: string[];
  typedWarnings: TypedWarning[];
  /** What --resume needs. */
  resume?: {
    cwd: string;
    fingerprint: string;
    args: string[];
    flags: Record<string, unknown>;
    /** The digest of each file that a variant was seen to import, by its path from the suite's folder. */
    imported?: Record<string, string>;
    settings?: SettingDigest[];
  };
}

/** What the commit of --against had otherwise, though both sides read today's. */
export interface SharedChange {
  id: string;
  /** Of a table, each is a path from the suite's folder, a URI, or a name in a catalog. */
  files: { file: string; kind: 'added' | 'removed' | 'changed' }[];
}

/** Of a setting in spark-defaults.conf, or of all of spark-env.sh. */
export interface SettingDigest {
  id: string;
  digest: string;
}

/** Its `spark`, `operators`, `jars`, `packages` and `requirements` as text, and its settings. */
export type PresetFacts = Record<string, string>;

/** One variant and config, over the queries in which all of them are ok. */
export interface Total {
  variant: string;
  config: Config;
  queries: number;
  /** The sum of their times. */
  seconds: number;
  /** The geometric mean of their ratios to the reference, or else to the first variant and config. That one has 1. */
  ratio: number;
  low?: number;
  high?: number;
  verdict?: Verdict;
  /** The queries that it does not count. */
  leftOut?: string[];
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
  /** From --preset. */
  preset?: string;
  /** As the CI system or git names it. */
  branch?: string;
  /** The repository's main branch, if it is known. */
  defaultBranch?: string;
  /** The number of the merge request or pull request that the CI job was for. */
  mergeRequest?: string;
  /** Spark settings that every cell had, with secrets redacted. */
  conf: Record<string, string>;
  /** The settings that bench itself gave its jobs. */
  benchConf?: Record<string, string>;
}

export interface Method extends Measure {
  mode: 'warm' | 'cold' | 'smoke';
  seed: number;
  /** The run chose its own counts. `trials`, `warmups` and `samples` are then the most that any cell had. */
  adaptive?: boolean;
  /** The size that bench gave Spark's cache of generated code. Absent if it left Spark's default. */
  codeCache?: number;
  /** With --precision: the half-width that intervals were to reach, as a fraction. */
  precision?: number;
}

export interface QueryRecord extends Rule {
  id: string;
  title?: string;
  params: Record<string, Scalar>;
  reference?: string;
  deterministic?: false;
  /** The name of the file that its answers were held to. */
  expect?: string;
  sink: Sink;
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
  function?: string;
  variables?: Record<string, string>;
  setup?: { file: string; source: string };
  output?: Output;
  /** The suite's `jars`, `packages` and `requirements`, with a digest beside each local file. */
  libraries?: Record<string, string>;
  /** From the .pseudo file beside it. */
  pseudocode?: string;
  conf: Record<string, string>;
  inferSchema?: boolean;
  args?: string[];
  /** A digest of each other file that it runs: the modules that it imports, or its jar. */
  helpers?: Record<string, string>;
  /** A digest of how the suite declares each table that it reads. */
  tables?: Record<string, string>;
}

export type CellStatus =
  'ok' | 'wrong-answer' | 'failed' | 'timeout' | 'not-applied' | 'inapplicable' | 'pending';

/** It `writes`; its query is `not-deterministic`; it `varies` from itself; its rows were not at hand, so that there were at most `sums`; or it has `no-query`, nor any other result to compare. */
export type Unchecked = 'writes' | 'no-query' | 'not-deterministic' | 'varies' | 'sums';

export interface Cell extends Reservations {
  query: string;
  variant: string;
  config: Config;
  /** A key of `datasets`. */
  dataset: string;
  status: CellStatus;
  /** Why the status is neither ok nor pending. */
  problem?: Problem;
  samples: Sample[];
  warmups?: Warmup[];
  /** With --precision, and in tuning: the share of the 5% error rate that its intervals spend, since the run stopped by them. */
  lookShare?: number;
  /** If it left before the third trial: how much longer its trials took than all of its query's. Derived from the samples. */
  drift?: number;
  /** In tuning: the trials in which it was far behind, and so was cancelled after `seconds`. */
  cancelled?: { seconds: number; trials: number[] };
  /** Derived from the samples; readers recompute it. `low` and `high` need two trials. */
  summary?: { seconds: number; low?: number; high?: number };
  /** Derived too. Absent for the cell that it is measured against, and in a smoke run. */
  versus?: Versus;
  /** Its first answer. Absent for a submit variant with no output, and for some that are `unchecked`. */
  answer?: AnswerRecord;
  /** Why it is not said to agree, whatever its answer. */
  unchecked?: Unchecked;
  /** Only in a partial run: later answers that have yet to be held to the first. */
  unverified?: { wasOk: boolean; answers: { execution: string; answer: TakenAnswer }[] };
  /** What a submit variant printed in its first execution. It is no answer. `varies` says that a later one printed other text. */
  printed?: { file: string; bytes: number; digest: string; varies?: true };
  /** In an upgrade: how it did with the ANSI setting of the oldest Spark. */
  retry?: Retry;
  /** It was moved to other applications, for the files and jars that it adds. It shares them with cells of this lane. */
  lane?: string;
  /** Where it wrote tables or files. */
  writes?: 'scratch' | 'outside';
  /** What was seen to differ from one execution to the next. */
  varying?: Varying[];
  /** The floats of a large result differ between executions, and their rows were found to be within tolerance. */
  floatsVary?: true;
  /** Under --against, if a result is large: how its answer compared with the older commit's, on the executors. */
  sinceOlder?: Match;
  /** With --changed: nothing that it read or was given differs between the two sides, so it has no samples. */
  identical?: true;
  /** With --changed: why its two sides may differ. */
  measuredBecause?: string;
  /** Those of the run's warnings that are about this cell. */
  warnings?: string[];
  joins: string[];
  /** Under a preset with `operators`. */
  native?: Native;
  /** The final plan, as a text file. */
  plan?: string;
  /** As the event log saw them. */
  executors?: number;
  /** `stages`, `findings`, `operators` and `profile` describe one typical sample. */
  stages?: StageSpan[];
  findings?: Finding[];
  /** The operators of its final plan with their figures, as a JSON file. */
  operators?: string;
  /** What the causes of a difference in time are found from. */
  profile?: Profile;
}

/** One more execution of a cell, with other settings. */
export interface Retry {
  conf: Record<string, string>;
  /** Against the oldest Spark's answer. `unchecked` is an execution that finished with nothing to compare. */
  outcome: 'same' | 'differs' | 'fails' | 'unchecked';
  /** Columns that differ from themselves, and so were not compared. */
  apartFrom?: string[];
  /** Why it failed. */
  message?: string;
}

/** A cell under a newer Spark, against the same cell under the oldest. */
export interface Upgrade {
  query: string;
  variant: string;
  spark: string;
  /** Its other axes, if it has any. */
  config?: Config;
  /** `unchecked` says that it cannot be told. */
  outcome: 'same' | 'differs' | 'fails' | 'failed-before' | 'unchecked';
  errorClass?: string;
  /** The settings with which it gives the oldest Spark's answer. */
  mendedBy?: Record<string, string>;
}

/** A cell against its query's reference, or else the fastest. A ratio above 1 is slower. */
export interface Versus {
  variant: string;
  config: Config;
  ratio: number;
  low?: number;
  high?: number;
  verdict: Verdict;
}

/** An execution before a cell's samples. */
export interface Warmup {
  trial: number;
  seconds: number;
  /** How long the compiler threads of the driver's JVM worked meanwhile. */
  compileSeconds?: number;
  /** Under --against, the two sides of an unchanged cell warm up in blocks, which count towards their ratio. */
  block?: number;
}

export interface AnswerRecord extends TakenAnswer {
  /** The agreed answer as CSV. Absent if it is large, or this cell disagrees. */
  file?: string;
}

export interface Sample {
  /** From 1. */
  trial: number;
  /** Counts the cell's samples within a trial, from 1. */
  pass: number;
  seconds: number;
  /** In an adaptive run: the block that it belongs to. Blocks are numbered through the whole run. */
  block?: number;
  /** How much longer its block took than its query's other blocks in that trial. Derived from the samples. */
  drift?: number;
  /** It was taken although the cell's warm-up had been cut short. */
  unsettled?: true;
  /** Of a SQL file with several statements: the seconds of each. */
  statements?: number[];
  /** Absent only if the event log lost them. */
  metrics?: Metrics;
  split?: TimeSplit;
  cost?: Cost;
  /** Of a cold sample: from starting spark-submit to a ready Spark. Not part of `seconds`. */
  startupSeconds?: number;
  flags?: ('failed-tasks' | 'lost-executor' | 'dropped-events')[];
}

/** One spark-submit. Its files are jobs/<id>/, eventlogs/<id>/ and logs/<id>.log. */
export interface ApplicationRecord {
  id: string;
  /** Absent for work outside the trials, such as comparing large answers. */
  trial?: number;
  /** How long spark-submit was alive. */
  seconds: number;
}
