/** An integer or decimal with all its digits, in plain notation without trailing zeros. */
export interface Exact {
  exact: string;
  /** Its type has places after the point, so a stated tolerance covers it. */
  decimal?: true;
}

/** A 32-bit float. */
export interface Single {
  single: number;
}

/** A timestamp in UTC, as the text by which an RDD receives it. */
export interface Moment {
  moment: string;
}

export interface Struct {
  names: string[];
  values: Value[];
}

/** Sorted by key. */
export interface Mapping {
  entries: [Value, Value][];
}

/** A `number` is a float. A date is its ISO text, which is how RDDs see it. */
export type Value =
  null | boolean | string | number | Exact | Single | Moment | Uint8Array | Value[] | Struct | Mapping;

export type Row = Value[];

/** An array of rows, or a file that is read like one. */
export interface RowList {
  readonly length: number;
  at(index: number): Row | undefined;
}

/** What a DataFrame's plan says of its answer. */
export interface Traits {
  /** Spark's name for the type of each column. */
  types: string[];
  /** The positions of its sort keys. Empty if the answer does not show them all. */
  sortedBy?: number[];
  /** In that case, those up to the first that it does not show. */
  sortedFirstBy?: number[];
  /** For each sort key, such as "DESC NULLS LAST". */
  sortWays?: string[];
  limited?: boolean;
  /** It uses random numbers or the clock. */
  random?: boolean;
}

/** An answer that is at hand. */
export interface Rows {
  rows: RowList;
  columns?: string[];
  traits?: Traits;
  /** What a mismatch calls this side. */
  label: string;
}

/** When two answers of a query are the same. Columns are given by name, or by number from 1. */
export interface Rule {
  ordered: boolean;
  /** Not even the sorts of its variants are held to each other. */
  unordered?: true;
  /** Rows that tie on these columns may come in any order. */
  orderedBy?: string[];
  /** Rows that tie with the last on `orderedBy` are compared by those columns alone. */
  tiesAtLimit?: boolean;
  ignore?: string[];
  /** Columns whose lists may hold their items in any order. */
  anyListOrder?: string[];
  /** Columns that tell rows apart, by which a mismatch counts its changes. */
  key?: string[];
  /** The answers are outputs. Their columns stand in the order of their names, which must be the same. */
  byName?: true;
  tolerance: { relative: number; absolute: number };
  /** The suite states the tolerance, which then covers decimals too. */
  toleranceStated?: boolean;
}

/** Why two answers differ, and the key that settles it. */
export interface Cause {
  cause: string;
  remedy: string;
}

/** A difference between two floats that only the default tolerance hides. */
export interface FloatGap {
  column: string;
  size: number;
}

/** What is said beside "agree". */
export interface Reservations {
  /** Results that were no part of the answer. */
  notCompared?: string[];
  /** Those of them that are known to differ. */
  differing?: string[];
  orderNotCompared?: true;
  largestGap?: FloatGap;
}

export interface Match extends Partial<Cause>, Reservations {
  same: boolean;
  /** The first differences. */
  details: string[];
  /** The columns that differ. */
  columns?: string[];
  /** Its name, if the result is not the main one. */
  result?: string;
  /** Nothing shows a difference, but only rows that were not at hand could rule one out. */
  unsettled?: true;
}

/** How the rows of one side have become those of the other. Columns are given by position. */
export interface RowChanges {
  key: number[];
  added: number;
  removed: number;
  changed: number;
  columns: number[];
}

/** What differs from one execution of a cell to the next. */
export interface Varying {
  /** Absent for the main result. */
  result?: string;
  /** Absent if it is not only some columns. */
  columns?: string[];
}

/** What a job says of one result that it took. */
export interface TakenResult {
  rows: number;
  /** Equal digests mean equal answers. Floats within tolerance of each other still give different digests. */
  digest: string;
  /** Absent when the variant gave plain tuples. */
  columns?: string[];
  /** The rows as an Arrow file. Absent if the answer is large. */
  arrow?: string;
  /** Of a large answer: the digest with floats left out, and each column's weighted sum of floats and of their sizes. */
  floats?: { restDigest: string; sums: number[]; magnitudes: number[] };
  /** It has rows, and no value in them. */
  onlyNulls?: boolean;
  /** Absent unless the variant gave a DataFrame. */
  traits?: Traits;
  /** It is a table or a folder. `untyped` are the positions of columns whose types its format does not store. */
  written?: { untyped: number[]; csv?: { delimiter: string; columns: string[] } };
}

export interface OtherResult extends TakenResult {
  /** Such as "query 1" or "table daily". */
  name: string;
  /** The execution read it back, so it may be only staging. */
  isRead?: boolean;
}

/** The main result, which is an output or the rows that were returned, and the others. */
export interface TakenAnswer extends TakenResult {
  /** Absent if they were not taken. */
  others?: OtherResult[];
  /** Results that cannot be compared, such as that of EXPLAIN. */
  onlyNamed?: string[];
  /** It has no output, and returned nothing that is a result. */
  noMain?: boolean;
}
