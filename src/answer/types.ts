/** An integer or decimal with all its digits, in plain notation without trailing zeros. */
export interface Exact {
  exact: string;
}

export interface Struct {
  names: string[];
  values: Value[];
}

/** Sorted by key. */
export interface Mapping {
  entries: [Value, Value][];
}

/** A `number` is a float. Dates and timestamps are their ISO text, which is how RDDs see them. */
export type Value = null | boolean | string | number | Exact | Uint8Array | Value[] | Struct | Mapping;

export type Row = Value[];

export interface Rule {
  ordered: boolean;
  tolerance: { relative: number; absolute: number };
}

export interface Match {
  same: boolean;
  /** The first differences. */
  details: string[];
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
}
