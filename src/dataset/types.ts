import type { JobTable } from '../driver/tables.js';

/** What a run records of a table. */
export interface TableFacts {
  /** Absent for a table that Spark reads where it is. */
  rows?: number;
  /** Of the rows and columns, so the same on every machine and storage. */
  digest: string;
  synthetic: boolean;
  /** Broken rows left out on request. */
  skippedRows?: number;
  csvBytes?: number;
  parquetBytes?: number;
  /** How long Spark took to convert the CSV to Parquet. */
  convertSeconds?: number;
}

export interface Dataset {
  /** Such as "scale-0.1" for generated tables, and "files" for the user's. */
  key: string;
  tables: Record<string, { facts: TableFacts; job: JobTable }>;
}
