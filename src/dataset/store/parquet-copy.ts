// Holds the Parquet of a table to the prepared CSV that it was made from.
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { EnvironmentError } from '../../base/errors.js';
import { formatCount } from '../../base/units.js';
import type { Storage } from '../../storage/types.js';
import type { Column } from '../../suite/model/types.js';
import { readFooter, type ReadRange } from './footer.js';
import { dataFilesIn } from './listing.js';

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

function sameSchema(found: Column[], wanted: Column[]): boolean {
  const holds = (physical: string, type: string): boolean =>
    PHYSICAL_TYPES.some(([spark, parquet]) => spark.test(type) && parquet.test(physical));
  return (
    found.length === wanted.length &&
    wanted.every(({ name, type }, at) => found[at]?.name === name && holds(found[at].type, type))
  );
}

/** Compares the footers in `folder` with the CSV's rows and columns. */
export async function checkFooters(
  storage: Storage,
  folder: string,
  table: { name: string; rows: number; columns: Column[] },
): Promise<void> {
  const fault = (what: string): EnvironmentError =>
    new EnvironmentError(
      `the Parquet that was written for table ${table.name} ${what}`,
      'Nothing was kept. Check that Spark and bench see the same storage, then try again.',
    );
  const parts = await dataFilesIn(storage, folder);
  if (parts.length === 0) throw fault('is missing');
  let rows = 0;
  for (const { path, bytes } of parts) {
    const range: ReadRange = async (offset, length) => buffer(await storage.read(path, { offset, length }));
    const footer = await readFooter(range, bytes);
    if (!footer) throw fault(`has a damaged file, ${basename(path)}`);
    if (!sameSchema(footer.columns, table.columns)) {
      throw fault(
        `has other columns: ${footer.columns.map(({ name, type }) => `${name} ${type}`).join(', ')}`,
      );
    }
    rows += footer.rows;
  }
  if (rows !== table.rows) throw fault(`has ${formatCount(rows)} rows, not ${formatCount(table.rows)}`);
}
