import { faultOf, withFailures } from './bad-rows.js';
import type { Database } from '../duckdb.js';
import { matchColumns, namesFrom, namesOf } from './headers.js';
import { InputError } from '../../base/errors.js';
import { fieldSql, MAX_EXAMPLES, type BadRow, type Reading, type Source } from './reading.js';

const SPARK_TYPES: Record<string, string> = {
  VARCHAR: 'string',
  UUID: 'string',
  JSON: 'string',
  TIME: 'string',
  '"NULL"': 'string',
  BOOLEAN: 'boolean',
  TINYINT: 'tinyint',
  SMALLINT: 'smallint',
  INTEGER: 'int',
  BIGINT: 'bigint',
  UTINYINT: 'smallint',
  USMALLINT: 'int',
  UINTEGER: 'bigint',
  UBIGINT: 'decimal(20,0)',
  HUGEINT: 'decimal(38,0)',
  FLOAT: 'float',
  DOUBLE: 'double',
  DATE: 'date',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_NS: 'timestamp',
  TIMESTAMPTZ_NS: 'timestamp',
  TIMESTAMP_MS: 'timestamp',
  TIMESTAMP_S: 'timestamp',
  'TIMESTAMP WITH TIME ZONE': 'timestamp',
};

/** Values of these types may not fit Spark's, so they are checked as text is. */
const NEEDS_CHECK = /^(TIMESTAMP(TZ)?_NS|HUGEINT)$/;

/** Rows that have types already: Parquet files, or a generator's query. */
interface Relation {
  label: string;
  /** What follows FROM. */
  from: string;
  /** Its columns' names count. If not, declared columns are taken by position. */
  named: boolean;
}

export interface SourceColumn {
  name: string;
  sql: string;
  duckType: string;
  /** undefined if CSV cannot hold it. */
  type: string | undefined;
}

type Failed = { row: bigint; failed: number; value: string };

function sparkType(duckType: string): string | undefined {
  if (/^DECIMAL\(\d+,\d+\)$/.test(duckType)) return duckType.toLowerCase();
  return /^ENUM\(.*\)$/.test(duckType) ? 'string' : SPARK_TYPES[duckType];
}

export async function describeRelation(db: Database, from: string): Promise<SourceColumn[]> {
  const described = await db.query<{ column_name: string; column_type: string }>(`DESCRIBE FROM ${from}`);
  return described.map(({ column_name: name, column_type: duckType }) => ({
    name,
    sql: `"${name.replaceAll('"', '""')}"`,
    duckType,
    type: sparkType(duckType),
  }));
}

/** The relation's columns that the table uses, in the table's order. */
async function usedColumns(
  relation: Relation,
  wanted: { name: string }[] | undefined,
  db: Database,
): Promise<SourceColumn[]> {
  const all = await describeRelation(db, relation.from);
  if (!wanted) return all;
  if (relation.named)
    return matchColumns(namesOf(wanted), namesOf(all), relation.label).flatMap((at) => all[at] ?? []);
  if (all.length === wanted.length) return all;
  throw new InputError(
    `${relation.label} makes ${all.length} columns, and the table declares ${wanted.length}`,
    "Correct the query or the table's `columns`.",
  );
}

export async function openTyped(
  relations: Relation[],
  label: string,
  { db, table }: Reading,
): Promise<Source> {
  const parts: { relation: Relation; columns: SourceColumn[] }[] = [];
  for (const relation of relations) {
    parts.push({ relation, columns: await usedColumns(relation, table.columns ?? parts[0]?.columns, db) });
  }
  const first = parts[0]?.columns ?? [];
  const names = table.columns ? namesOf(table.columns) : namesFrom(namesOf(first), label);
  const fields = names.map((name, at) => {
    const type = table.columns?.[at]?.type ?? first[at]?.type ?? 'string';
    const holds = (column?: SourceColumn): boolean =>
      column?.type === type && !NEEDS_CHECK.test(column.duckType);
    const typed = type !== 'string' && parts.every(({ columns }) => holds(columns[at]));
    return { name, type, typed, range: table.ranges?.[name] };
  });
  const selects = parts.map(({ relation, columns }) => {
    const values = columns.map(
      ({ sql }, at) => `${sql}${fields[at]?.typed ? '' : '::VARCHAR'} AS ${fieldSql(at)}`,
    );
    return { label: relation.label, sql: `SELECT ${values.join(', ')} FROM ${relation.from}` };
  });
  return {
    label,
    fields,
    favoursPoint: true,
    mayHoldNul: false,
    rawText: true,
    rows: () => selects.map(({ sql }) => sql).join(' UNION ALL '),
    async find(checks) {
      let count = 0;
      const examples: BadRow[] = [];
      for (const select of selects) {
        const numbered = withFailures(`SELECT *, row_number() OVER () AS row FROM (${select.sql})`, checks);
        const [found] = await db.query<{ count: bigint; first: Failed[] | null }>(
          `SELECT count(*) AS count, min_by({row: row, failed: failed, value: value}, row, ${MAX_EXAMPLES}) AS first
          FROM (${numbered}) WHERE failed IS NOT NULL`,
        );
        count += Number(found?.count);
        for (const { row, failed, value } of found?.first ?? []) {
          examples.push({ ...faultOf(checks[failed], value, names), place: `${select.label}, row ${row}` });
        }
      }
      return { count, examples: examples.slice(0, MAX_EXAMPLES) };
    },
  };
}
