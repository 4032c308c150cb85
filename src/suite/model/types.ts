/** A suite that is ready to run: validated, with defaults filled in and paths absolute. */
export interface Suite extends Additions {
  name: string;
  title?: string;
  /** Stands wherever its results do. */
  note?: string;
  /** The folder of each artifact. Null if they were not fetched, and then it has no queries. */
  artifacts?: Record<string, string> | null;
  presets?: Record<string, Preset>;
  /** From --preset: that of every cell. */
  preset?: string;
  /** The suite.yaml; absent when the suite was made from the files of the command line. */
  file?: string;
  /** What tables' files are relative to. */
  dir: string;
  /** The folder of the generator that makes the tables when the user brings none. */
  generator?: string;
  /** Folders that Python variants may import from, besides their own. */
  imports: string[];
  /** The places that its code may really write to, as written. */
  allowWrites?: string[];
  tables: Record<string, Table>;
  layouts?: Record<string, Layout>;
  /** As the suite file gives them. Each variant's own have the command line's too. */
  variables?: Record<string, string>;
  queries: Query[];
  measure: Partial<Measure>;
  /** What the command line's choices changed that the user may not foresee. */
  warnings?: string[];
}

/** What a suite or a preset adds to Spark. A suite's `conf` is for preparing tables, and each variant's own holds it too. */
export interface Additions {
  conf?: Record<string, string>;
  /** Maven coordinates. */
  packages?: string[];
  jars?: string[];
  requirements?: Requirements;
}

export interface Preset extends Additions {
  spark?: string;
  /** Text that the name of some operator in each final plan must have. */
  operators?: string;
  /** Its jar and its memory follow the runtime. */
  comet?: true;
}

/** Files in a jar on Maven. */
export interface Artifact {
  maven: string;
  sha256: string;
  files: string[];
}

/** Python packages. */
export interface Requirements {
  /** As pip reads them, with absolute paths. */
  lines: string[];
  /** The same, with each local file's name and digest in place of its path. */
  pinned: string[];
}

export interface Measure {
  trials: number;
  warmups: number;
  samples: number;
  timeoutSeconds: number;
}

export interface Column {
  name: string;
  /** A Spark SQL type in lower case: string, boolean, int, bigint, double, decimal(p,s), date, timestamp, ... */
  type: string;
}

/** Each optional key settles what would otherwise be detected. */
export interface Table {
  name: string;
  /** Paths, globs or URIs, as written. Empty for a catalog's table. */
  files: string[];
  /** Its name in a catalog, as SQL has it. */
  catalog?: string;
  format?: TableFormat;
  columns?: Column[];
  /** The values that some of `columns` may have. */
  ranges?: Record<string, Range>;
  /** Without `columns`: the types of those that are not to be inferred. */
  types?: Record<string, string>;
  /** Of Parquet: from a stored column's name to the one that variants see. */
  rename?: Record<string, string>;
  header?: boolean;
  delimiter?: string;
  /** What stands before a quote inside a quoted field. */
  escape?: '"' | '\\';
  decimal?: '.' | ',';
  encoding?: string;
  /** Lines above the header, or above the first row. */
  skipLines?: number;
  /** A pattern such as dd/MM/yyyy. */
  dateFormat?: string;
  /** Texts that mean null, besides the empty field. */
  nulls?: string[];
  badRows?: 'stop' | 'skip';
}

export interface Range {
  min?: number;
  max?: number;
  /** Such as "a longitude". */
  means?: string;
}

export const LAYOUT_FORMATS = ['csv', 'parquet', 'json', 'orc', 'avro', 'delta'] as const;
export const TABLE_FORMATS = [...LAYOUT_FORMATS, 'iceberg'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export const FORMAT_NAMES: Record<TableFormat, string> = {
  csv: 'CSV',
  parquet: 'Parquet',
  json: 'JSON',
  orc: 'ORC',
  avro: 'Avro',
  delta: 'Delta',
  iceberg: 'Iceberg',
};

/** A way to store a table. */
export interface Layout {
  format: (typeof LAYOUT_FORMATS)[number];
  partitionBy?: string[];
  sortBy?: string[];
  bucketBy?: string[];
  buckets?: number;
  compression?: string;
  /** In each partition. */
  files?: number;
  /** Of the CSV that an application is given. No suite states it. */
  header?: true;
}

export type Scalar = string | number | boolean;
export type Format = 'csv' | 'parquet';

export const WRITING_SINKS = ['parquet', 'orc', 'csv', 'json', 'delta'] as const;
export const SINKS = ['collect', 'discard', ...WRITING_SINKS] as const;
export type Sink = (typeof SINKS)[number];

/** What a variant writes, whose rows are its answer: a table in the scratch database, or else a folder. */
export interface Output {
  table?: string;
  format?: TableFormat;
  /** Of Spark's reader. */
  options?: Record<string, string>;
}

/** One value for each axis, as text. */
export type Config = Record<string, string>;

export interface Tolerance {
  relative: number;
  absolute: number;
}

/** How to read an expect file, and for which scale it holds. */
export interface ExpectAs extends Pick<Table, 'header' | 'delimiter' | 'skipLines' | 'nulls'> {
  scale?: number;
  /** In place of the query's, and only against this file. */
  tolerance?: Partial<Tolerance>;
}

export interface Query {
  id: string;
  title?: string;
  params: Record<string, Scalar>;
  ordered: boolean;
  /** Rows that tie on these columns may come in any order. A column is a name, or a number from 1. */
  orderedBy?: string[];
  /** From `ordered: false`. */
  unordered?: true;
  tiesAtLimit?: boolean;
  key?: string[];
  ignore?: string[];
  anyListOrder?: string[];
  /** Its answers are all outputs, whose columns are matched by name. */
  byName?: true;
  /** False leaves its answers unchecked. */
  deterministic?: false;
  /** The variant whose answer is right, and against which ratios are given. */
  reference?: string;
  sink: Sink;
  tolerance: Tolerance;
  toleranceStated?: boolean;
  /** A CSV file, with a header, that holds the right answer. */
  expect?: string;
  expectAs?: ExpectAs;
  /** Each axis with its values. */
  vary: Record<string, string[]>;
  /** Cells known not to apply: those whose config has all of `config`, in `variant` if it is given. */
  inapplicable: { config: Config; variant?: string; reason?: string }[];
  variants: Variant[];
}

/** A file of the user's that bench runs. */
export interface Code {
  kind: 'sql' | 'dataframe' | 'rdd' | 'submit';
  file: string;
  /** The file's text, decoded, with LF line ends. Empty for a jar. */
  source: string;
  /** In place of `run`. */
  function?: string;
  /** The Python package that the file is part of. */
  package?: string;
  /** What it imports from, in place of its own folder. */
  folders?: string[];
  /** For ${name} in the SQL that it runs. Without any, nothing is substituted. */
  variables?: Record<string, string>;
}

export interface Variant extends Code {
  id: string;
  /** Runs before each execution, untimed. */
  setup?: Code;
  output?: Output;
  /** Always csv for an rdd variant. */
  format: Format;
  /** It names no format, so it reads a typed table as that is stored. */
  asStored: boolean;
  /** It runs only with --all, or when --variant names it. */
  optional?: boolean;
  /** The CSV's schema is inferred inside the sample. */
  inferSchema: boolean;
  conf: Record<string, string>;
  /** A join operator that the final plan must show, such as SortMergeJoin. */
  join?: string;
  /** The tables that it or its setup reads. */
  tables: string[];
  /** For a submit variant: the application's arguments, and a jar's main class. */
  args: string[];
  mainClass?: string;
  /** Where a submit variant runs, in place of its file's folder. */
  cwd?: string;
}
