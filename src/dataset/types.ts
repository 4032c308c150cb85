import type { JobTable } from '../driver/tables.js';
import type { Column, Format, Table, TableFormat } from '../suite/model/types.js';

export interface LayoutFacts {
  format: TableFormat;
  bytes: number;
  files: number;
  writeSeconds: number;
}

/** A file in HDFS or, with `files`, that many others in one folder. */
export interface ListedFile {
  path: string;
  bytes: number;
  owner?: string;
  replication?: number;
  files?: number;
}

/** What a run records of a table. */
export interface TableFacts {
  /** Absent for a table that is given by URI or catalog. */
  rows?: number;
  /** Of its content or its snapshot. */
  digest: string;
  /** The digest that it has in a run which records no `format` for it. */
  formerDigest?: string;
  /** Of local Parquet files, so that `formerDigest` can be worked out when it is needed. */
  origin?: { dir: string; table: Table };
  synthetic: boolean;
  /** Of a table that Spark reads as it is stored. */
  format?: TableFormat | 'catalog';
  bytes?: number;
  files?: number;
  /** Broken rows left out on request. */
  skippedRows?: number;
  csvBytes?: number;
  parquetBytes?: number;
  /** How long Spark took to write its Parquet. */
  convertSeconds?: number;
  /** Of a small table whose Parquet Spark did not write. It then has no `convertSeconds`. */
  parquetWriter?: 'PyArrow';
  layouts?: Record<string, LayoutFacts>;
  /** Its files and its copies, if bench stored them in HDFS. */
  listing?: ListedFile[];
}

/** How a cell reads its tables. */
export interface Reader {
  tables: string[];
  format: Format;
  asStored: boolean;
  /** It is given the place of each table, and reads the files by itself. */
  isApplication: boolean;
  layouts: Record<string, string>;
}

/** A table as some cells read it. */
export interface Form {
  job: JobTable;
  /** How it differs from the table itself, or from what was asked for. */
  caution?: string;
}

export interface ReadyTable {
  name: string;
  facts: TableFacts;
  job: JobTable;
  /** Empty if they could not be found. */
  columns: Column[];
  /** It is given by URI or catalog, so it has only its own format. */
  isExternal: boolean;
  /** By `formKey`. */
  forms: Record<string, Form>;
}

export interface Dataset {
  /** Such as "scale-0.1" for generated tables, and "files" for the user's. */
  key: string;
  tables: Record<string, ReadyTable>;
  /** All that its tables and their copies are in. */
  formats: TableFormat[];
}
