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
  limited?: boolean;
  /** It uses random numbers or the clock. */
  random?: boolean;
}

/** An answer that is at hand. */
export interface Rows {
  rows: RowList;
  columns?: string[];
  traits?: Traits;
}

/** When two answers of a query are the same. Columns are given by name, or by number from 1. */
export interface Rule {
  ordered: boolean;
  /** Rows that tie on these columns may come in any order. */
  orderedBy?: string[];
  /** Rows that tie with the last on `orderedBy` are compared by those columns alone. */
  tiesAtLimit?: boolean;
  ignore?: string[];
  /** Columns whose lists may hold their items in any order. */
  anyListOrder?: string[];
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

export interface Match extends Partial<Cause> {
  same: boolean;
  /** The first differences. */
  details: string[];
  /** The columns that differ. */
  columns?: string[];
  /** The rows were not at hand, so floats were compared only as sums. */
  bySums?: true;
}

/** What a job says of an answer that it took. */
export interface TakenAnswer {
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
}
