import { distinct } from '../base/lists.js';
import type { TableNamer } from '../eventlog/plan/tables.js';
import type { Column, TableFormat } from '../suite/model/types.js';

/** A prepared CSV: UTF-8, LF, commas, doubled quotes, no header, and an empty field for null. */
export interface PreparedCsv {
  uri: string;
  /** Some field holds a line break, so the file cannot be split. */
  multiLine: boolean;
}

/** A column that a variant sees, and the stored one that it is. */
export interface Selected {
  name: string;
  from: string;
  type?: string;
}

/** Files that Spark reads as they are. */
export interface FilesTable {
  kind: 'files';
  uris: string[];
  /** The URIs are no globs. */
  literal?: boolean;
  format: TableFormat;
  /** Options of Spark's reader. */
  options: Record<string, string>;
  /** Of a CSV, by position. */
  columns?: Column[];
  /** Of JSON: each file is one value, over several lines. */
  multiLine?: boolean;
  /** As Spark's JSON, so that it is not inferred again. */
  schema?: string;
  select?: Selected[];
  buckets?: { count: number; by: string[]; sortedBy: string[] };
}

/** A table as a job reads it. */
export type JobTable = {
  /** The user's own files and folders that hold it. No variant may write to them. */
  sources?: string[];
} & (
  | {
      kind: 'prepared';
      columns: Column[];
      csv: PreparedCsv;
      parquet?: { uri: string };
      /** The URI of the CSV as the user has it, for an application. */
      original?: string;
    }
  | FilesTable
  | { kind: 'catalog'; name: string; select?: Selected[] }
);

export function placesOf(table: JobTable): string[] {
  if (table.kind === 'catalog') return table.sources ?? [];
  return table.kind === 'files' ? table.uris : [table.csv.uri];
}

/** What jobs read in any form, and the user's own files that it was made from. */
export function allPlacesOf(table: JobTable): string[] {
  const others = table.kind === 'prepared' ? [table.parquet?.uri ?? [], table.original ?? []].flat() : [];
  return distinct([placesOf(table), others, table.sources ?? []].flat());
}

export function isOnLocalFiles(table: JobTable): boolean {
  const places = placesOf(table);
  return places.length > 0 && places.every((uri) => uri.startsWith('file:'));
}

/** The one place that an application of the user's is given for a table, if there is one. */
export function soleUri(table: JobTable): string | undefined {
  if (table.kind === 'catalog') return table.name;
  if (table.kind === 'prepared') return table.parquet?.uri ?? table.original;
  return table.uris.length === 1 && !table.options.basePath ? table.uris[0] : undefined;
}

/** What a plan may show as a table's place. */
function placesInPlans(table: JobTable): string[] {
  // A job from an earlier release gives its tables no kind.
  if ('csv' in table) return [table.csv.uri, table.parquet?.uri ?? [], table.original ?? []].flat();
  const basePath = 'options' in table ? table.options.basePath : undefined;
  return [placesOf(table).slice(0, 1), basePath ?? []].flat();
}

/** A table's files are stored under a digest, which would say nothing in a plan. */
export function tableNamer(datasets: Record<string, Record<string, JobTable>> = {}): TableNamer {
  const pathOf = (uri: string): string => uri.replace(/^\w+:(\/\/[^/]*)?/, '');
  const places = Object.values(datasets)
    .flatMap((tables) => Object.entries(tables))
    .flatMap(([name, table]) => placesInPlans(table).map((uri) => ({ name, path: pathOf(uri) })));
  return (uri) => {
    const path = pathOf(uri);
    const exact = places.filter((place) => place.path === path);
    const found = exact.length > 0 ? exact : places.filter((place) => place.path.startsWith(path));
    const names = distinct(found.map(({ name }) => name));
    return names.length === 1 ? names[0] : undefined;
  };
}
