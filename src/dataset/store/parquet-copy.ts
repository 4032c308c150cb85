// Holds the Parquet of a table to the prepared CSV that it was made from.
import { buffer } from 'node:stream/consumers';
import { EnvironmentError } from '../../base/errors.js';
import { formatCount } from '../../base/units.js';
import type { Entry, Storage } from '../../storage/types.js';
import type { Column } from '../../suite/model/types.js';
import { readFooter, type ReadRange } from './footer.js';

const PHYSICAL_TYPES: [spark: RegExp, parquet: RegExp][] = [
  [/^string/, /^BYTE_ARRAY$/],
  [/^boolean/, /^BOOLEAN$/],
  [/^(tinyint|smallint|int|date)$/, /^INT32$/],
  [/^bigint/, /^INT64$/],
  [/^float/, /^FLOAT$/],
  [/^double/, /^DOUBLE$/],
  [/^timestamp/, /^INT(64|96)$/],
  [/^decimal/, /^(INT32|INT64|FIXED_LEN_BYTE_ARRAY)$/],
];

async function partsOf(storage: Storage, folder: string): Promise<Entry[]> {
  return (await storage.list(folder)).filter(({ name }) => !/^[._]/.test(name));
}

const totalBytes = (parts: Entry[]): number => parts.reduce((sum, { bytes }) => sum + bytes, 0);

function sameSchema(found: Column[], wanted: Column[]): boolean {
  const holds = (physical: string, type: string): boolean =>
    PHYSICAL_TYPES.some(([spark, parquet]) => spark.test(type) && parquet.test(physical));
  return (
    found.length === wanted.length &&
    wanted.every(({ name, type }, at) => found[at]?.name === name && holds(found[at].type, type))
  );
}

/** Compares the footers in `folder` with the CSV's rows and columns, and returns the files' size. */
export async function checkFooters(
  storage: Storage,
  folder: string,
  table: { name: string; rows: number; columns: Column[] },
): Promise<number> {
  const fault = (what: string): EnvironmentError =>
    new EnvironmentError(
      `the Parquet that was written for table ${table.name} ${what}`,
      'Nothing was kept. Check that Spark and bench see the same storage, then try again.',
    );
  const parts = (await storage.stat(folder)) ? await partsOf(storage, folder) : [];
  if (parts.length === 0) throw fault('is missing');
  let rows = 0;
  for (const { name, bytes } of parts) {
    const range: ReadRange = async (offset, length) =>
      buffer(await storage.read(`${folder}/${name}`, { offset, length }));
    const footer = await readFooter(range, bytes);
    if (!footer) throw fault(`has a damaged file, ${name}`);
    if (!sameSchema(footer.columns, table.columns)) {
      throw fault(
        `has other columns: ${footer.columns.map(({ name, type }) => `${name} ${type}`).join(', ')}`,
      );
    }
    rows += footer.rows;
  }
  if (rows !== table.rows) throw fault(`has ${formatCount(rows)} rows, not ${formatCount(table.rows)}`);
  return totalBytes(parts);
}
