import type { Column } from '../suite/model/types.js';

/** A prepared CSV: UTF-8, LF, commas, doubled quotes, no header, and an empty field for null. */
export interface PreparedCsv {
  uri: string;
  /** Some field holds a line break, so the file cannot be split. */
  multiLine: boolean;
}

/** A table as a job reads it. */
export type JobTable = {
  /** The user's own files that it was made from. No variant may write to them. */
  sources?: string[];
} & (
  | { kind: 'prepared'; columns: Column[]; csv: PreparedCsv; parquet?: { uri: string } }
  | {
      /** Read by Spark where it is. */
      kind: 'external';
      uris: string[];
      format: 'csv' | 'parquet';
      columns?: Column[];
      /** Options of Spark's CSV reader, such as header and sep. */
      options: Record<string, string>;
    }
);

export function isOnLocalFiles(table: JobTable): boolean {
  return (table.kind === 'external' ? table.uris : [table.csv.uri]).every((uri) => uri.startsWith('file:'));
}
