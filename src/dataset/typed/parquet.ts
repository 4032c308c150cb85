// What local Parquet files hold, from their footers and with no Spark.
import { mkdir, mkdtemp, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { suggest } from '../../base/nearest.js';
import { displayPath } from '../../base/paths.js';
import type { Selected } from '../../driver/tables.js';
import type { Column } from '../../suite/model/types.js';
import { literal, literals } from '../duckdb.js';
import { localDisk } from '../find/disk.js';
import { isPartitioned, partitionsOf, storedName, type DataFile } from '../find/data-files.js';
import { matchColumns, namesOf } from '../import/headers.js';
import { shown } from '../import/remedies.js';
import type { Reading, Source } from '../import/reading.js';
import { describeRelation, openTyped, type SourceColumn } from '../import/typed-source.js';
import { readFooters } from './footers.js';

export const READABLE_FOLDER = 'readable';

/** Parquet's types that Spark refuses, as they are called in a warning. */
const UNREADABLE = `CASE WHEN logical_type LIKE 'Timestamp%NANOS=Nano%' THEN 'nanoseconds, which become microseconds'
  WHEN logical_type LIKE 'Float16%' THEN 'half floats, which become floats'
  WHEN logical_type LIKE 'UUID%' THEN 'UUIDs, which become text'
  WHEN logical_type LIKE 'TimeType%' OR converted_type IN ('TIME_MILLIS', 'TIME_MICROS') THEN 'times of day, which become text' END`;

const ZONELESS = `coalesce(logical_type LIKE 'Timestamp%isAdjustedToUTC=0%', false)`;
/** Spark reads these as instants. DuckDB gives some of them no zone, such as the INT96 that Spark itself writes. */
const INSTANT = `(duckdb_type LIKE 'TIMESTAMP%' AND NOT ${ZONELESS})`;

const WIDENING = [
  ['tinyint', 'smallint', 'int', 'bigint'],
  ['tinyint', 'smallint', 'int', 'double'],
  ['timestamp_ntz', 'timestamp'],
];

/** Links to those of the files that are `wanted`, under names that nothing takes for a glob. */
async function linksTo(files: DataFile[], { db }: Reading, wanted = new Set(files)): Promise<string[]> {
  const dir = await mkdtemp(join(db.dir, 'input-'));
  const links = [];
  for (const [at, file] of files.entries()) {
    if (!wanted.has(file)) continue;
    const link = join(dir, storedName(file, at, 'parquet'));
    await mkdir(dirname(link), { recursive: true });
    await symlink(file.path, link);
    links.push(link);
  }
  return links;
}

const labelOf = ([file, another]: DataFile[], { table }: Reading): string =>
  file && !another ? displayPath(file.path) : `table ${table.name}`;

const scanOf = (links: string[], withPartitions = false): string =>
  `read_parquet(${literals(links)}, union_by_name = true, hive_partitioning = ${withPartitions})`;

export async function parquetRows(files: DataFile[], reading: Reading): Promise<Source> {
  const label = labelOf(files, reading);
  const links = await linksTo(files, reading);
  // DuckDB would take a folder above the table, such as job=7, for a partition too.
  const strays = reading.db.dir.split('/').flatMap((folder) => /^([^=]+)=/.exec(folder)?.[1] ?? []);
  const from = files.some(isPartitioned)
    ? `(SELECT COLUMNS(lambda name: name NOT IN ${literals(['', ...strays])}) FROM ${scanOf(links, true)})`
    : scanOf(links);
  return openTyped([{ label, from, named: true }], label, reading);
}

/** The types that Spark tries on a partition's values, in its order. */
const PARTITION_TYPES: [string, (value: string) => boolean][] = [
  ['int', (value) => /^[+-]?\d+$/.test(value) && Math.abs(Number(value) + 0.5) < 2 ** 31],
  ['bigint', (value) => /^[+-]?\d+$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value)],
  ['double', (value) => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?[df]?$/i.test(value)],
  ['date', (value) => /^\d{4}-\d\d-\d\d$/.test(value)],
  ['timestamp', (value) => /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d)?)?$/.test(value)],
];

function partitionColumns(files: DataFile[]): Column[] {
  const all = files.flatMap(partitionsOf);
  return distinct(namesOf(all)).map((name) => {
    const values = all.flatMap((one) => (one.name === name ? (one.value ?? []) : []));
    return { name, type: PARTITION_TYPES.find(([, fits]) => values.every(fits))?.[0] ?? 'string' };
  });
}

/** A column, or a field inside one. */
interface SchemaField {
  file: string;
  name: string;
  children: number;
  /** Null for a field that holds others. */
  type: string | null;
  unreadable: string | null;
  zoneless: boolean;
}

interface Schemas {
  /** The columns that hold a timestamp of each kind, at any depth. */
  instants: Set<string>;
  zoneless: Set<string>;
  /** What keeps Spark from reading the files. */
  causes: string[];
  /** Not all files have the same columns. */
  uneven: boolean;
}

async function compareSchemas(links: string[], { db }: Reading): Promise<Schemas> {
  const fields = await db.query<SchemaField>(
    `SELECT file_name AS file, name, coalesce(num_children, 0)::INTEGER AS children, ${ZONELESS} AS zoneless,
      CASE WHEN type IS NULL THEN NULL WHEN ${INSTANT} THEN 'instant' ELSE duckdb_type END AS type, ${UNREADABLE} AS unreadable
    FROM parquet_schema(${literals(links)})`,
  );
  const [instants, zoneless] = [new Set<string>(), new Set<string>()];
  for (const [, ...inFile] of groupBy(fields, ({ file }) => file).values()) {
    // Each field is followed by those inside it.
    let [column, toCome] = ['', 0];
    for (const field of inFile) {
      if (toCome === 0) [column, toCome] = [field.name, 1];
      toCome += field.children - 1;
      if (field.type === 'instant') instants.add(column);
      if (field.zoneless) zoneless.add(column);
    }
  }
  const leaves = fields.filter(({ type }) => type !== null);
  const typesByName = [...groupBy(leaves, ({ name }) => name).values()].map((namesakes) =>
    [...groupBy(namesakes, ({ file }) => file).values()].map((inFile) =>
      inFile
        .map(({ type }) => type)
        .sort()
        .join(),
    ),
  );
  const causes = distinct(leaves.flatMap(({ unreadable }) => unreadable ?? []));
  if (typesByName.some((types) => distinct(types).length > 1))
    causes.push('files whose types differ, which are widened');
  return { instants, zoneless, causes, uneven: typesByName.some((types) => types.length < links.length) };
}

function readableValue(sql: string, type: string, holdsInstants: boolean): string {
  const readable = type
    .replace(/\b(TIMESTAMP(TZ)?)_NS(?=[,)[]|$)/g, '$1')
    .replace(/\bTIMESTAMP(?=[,)[]|$)/g, holdsInstants ? 'TIMESTAMPTZ' : 'TIMESTAMP')
    .replace(/\b(UUID|TIME(_NS| WITH TIME ZONE)?)(?=[,)[]|$)/g, 'VARCHAR');
  if (!/^TIMESTAMP(TZ)?_NS$/.test(type)) return `${sql}::${readable}`;
  // A cast would round the last moment of a year into the next.
  const nanos = `epoch_ns(${sql}::${type}::TIMESTAMP_NS)`;
  return `make_timestamp((${nanos} - (${nanos} % 1000 + 1000) % 1000) // 1000)::${readable}`;
}

/** Each file again, with the types that Spark can read and all files share. */
async function writeReadable(
  files: DataFile[],
  columns: SourceColumn[],
  { instants, zoneless }: Schemas,
  reading: Reading,
): Promise<void> {
  const { db } = reading;
  const shared = new Map(columns.map(({ name, duckType }) => [name, duckType]));
  const mixed = [...instants].find((name) => zoneless.has(name) && /[([]/.test(shared.get(name) ?? ''));
  if (mixed)
    throw new InputError(
      `${labelOf(files, reading)} must be copied for Spark to read it, and column ${mixed} cannot be: it holds timestamps with and without a zone`,
      'Write all the files with the same types, and with timestamps in microseconds.',
    );
  const links = await linksTo(files, reading);
  for (const [at, file] of files.entries()) {
    const from = `read_parquet(${literal(links[at] as string)}, hive_partitioning = false)`;
    const values = [];
    for (const { name, sql, duckType } of await describeRelation(db, from)) {
      const type = shared.get(name) ?? duckType;
      values.push(`${readableValue(sql, type, instants.has(name))} AS ${sql}`);
      if (type === duckType) continue;
      const changes = `try_cast(try_cast(${sql} AS ${type}) AS ${duckType}) IS DISTINCT FROM ${sql}`;
      const [lost] = await db.query<{ text: string }>(
        `SELECT ${sql}::VARCHAR AS text FROM ${from} WHERE ${changes} LIMIT 1`,
      );
      if (lost)
        throw new InputError(
          `${displayPath(file.path)}: ${shown(lost.text)} in column ${name} does not fit ${type.toLowerCase()}, which the table's other files call for`,
          'Write all the files with one type for that column.',
        );
    }
    const to = join(db.dir, READABLE_FOLDER, storedName(file, at, 'parquet'));
    await mkdir(dirname(to), { recursive: true });
    await db.query(`COPY (SELECT ${values.join(', ')} FROM ${from}) TO ${literal(to)} (FORMAT parquet)`);
  }
}

export interface ParquetFacts {
  rows: number;
  columns: Column[];
  select?: Selected[];
  options: Record<string, string>;
  /** Spark cannot read the files themselves, so a copy is left in READABLE_FOLDER. */
  copied: boolean;
  hasCopiedInstants: boolean;
}

/** A column that has its new name already is left as it is. */
function renamed(
  stored: Column[],
  rename: Record<string, string>,
  label: string,
): Pick<ParquetFacts, 'columns' | 'select'> {
  const names = namesOf(stored);
  const absent = Object.entries(rename).find((pair) => !pair.some((name) => names.includes(name)))?.[0];
  if (absent !== undefined)
    throw new InputError(`${label} has no column ${absent} to rename`, suggest(absent, names));
  const nameOf = (from: string): string => (Object.hasOwn(rename, from) && rename[from]) || from;
  return {
    columns: stored.map(({ name, type }) => ({ name: nameOf(name), type })),
    select: names.map((from) => ({ name: nameOf(from), from })),
  };
}

/** Undefined if the declared columns need their values converted, which only the CSV reader does exactly. */
export async function describeParquet(
  files: DataFile[],
  reading: Reading,
): Promise<ParquetFacts | undefined> {
  const { db, table, warn } = reading;
  const label = labelOf(files, reading);
  const { rows, julian, examples } = await readFooters(files, localDisk, reading.signal);
  const links = await linksTo(files, reading, examples);
  const schemas = await compareSchemas(links, reading);
  const { causes, instants, uneven } = schemas;
  const shared = await describeRelation(db, scanOf(links));
  const own = shared.map(({ name, type, duckType }) => ({
    name,
    type: type === 'timestamp' && !instants.has(name) ? 'timestamp_ntz' : (type ?? duckType.toLowerCase()),
  }));
  // In Spark a folder's column stands for the file's own of that name.
  const stored = [...new Map([...own, ...partitionColumns(files)].map((one) => [one.name, one])).values()];
  const positions = matchColumns(namesOf(table.columns ?? []), namesOf(stored), label);
  const sources = positions.map((at) => stored[at] as Column);
  const select = table.columns?.map((column, at) => ({ ...column, from: sources[at]?.name ?? '' }));
  const widens = (from = '', to: string): boolean =>
    from === to || WIDENING.some((types) => types.includes(from) && types.indexOf(from) < types.indexOf(to));
  const changing = select?.find(
    ({ name, type }, at) => !widens(sources[at]?.type, type) || table.ranges?.[name],
  );
  if (changing && !julian) {
    warn(
      `${label}: column ${changing.name} has to be checked against its declaration, so the table is stored anew, as a CSV file is. Empty text becomes null, and a float takes the nearest value.`,
    );
    return undefined;
  }
  if (changing) {
    throw new InputError(
      `${label}: column ${changing.name} cannot be converted, since the files use Spark's old calendar`,
      `Declare the types that are stored, or none: ${reading.setKey('columns')}.`,
    );
  }
  const copied = causes.length > 0 && !julian;
  if (copied) {
    await writeReadable(files, shared, schemas, reading);
    warn(`${label}: variants read a copy, since Spark cannot read its ${listSome(causes)}`);
  }
  if (causes.length > 0 && julian)
    warn(
      `${label}: variants may fail, since Spark cannot read the files as they are, and their old calendar rules out a copy. Write all the files with the same types.`,
    );
  return {
    rows,
    // Spark would take the columns of whichever file it met first.
    options: uneven ? { mergeSchema: 'true' } : {},
    copied,
    hasCopiedInstants: copied && instants.size > 0,
    ...(table.rename ? renamed(stored, table.rename, label) : { columns: table.columns ?? stored, select }),
  };
}
