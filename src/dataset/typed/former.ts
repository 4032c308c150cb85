// Run folders that record no `format` for a table took its digest from its rows as CSV. Such a run is compared
// with a later one by working that digest out again.
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { QueryError, withTemporaryDatabase } from '../duckdb.js';
import { localOrigin } from '../find/locate.js';
import { plainContent } from '../import/read-table.js';
import type { WarningKind } from '../import/reading.js';
import type { TableFacts } from '../types.js';
import { typedContent } from './content.js';
import { parquetRows } from './parquet.js';

/** Undefined if the files have changed or gone since, or if CSV would not hold their rows. */
async function digestAsCsv(
  { origin: where, digest }: TableFacts,
  context: Context,
): Promise<string | undefined> {
  if (!where) return undefined;
  context.progress({ message: `Working out the digest of table ${where.table.name} as CSV` });
  try {
    const origin = await localOrigin(where.table, where.dir, String);
    return await withTemporaryDatabase('former', context, async (db) => {
      let isExact = true;
      const warn = (_text: string, kind?: WarningKind): void => void (isExact &&= kind !== 'emptyTexts');
      const reading = { db, table: where.table, signal: context.signal, setKey: String, warn };
      if ((await typedContent(origin, reading)).digest !== digest) return undefined;
      const former = await plainContent(await parquetRows(origin.files, reading), false, reading);
      return isExact ? former.digest : undefined;
    });
  } catch (error) {
    if (error instanceof InputError || error instanceof QueryError) return undefined;
    throw error;
  }
}

type Datasets = Record<string, Record<string, TableFacts>>;

const tablesIn = (datasets: Datasets): [string, TableFacts][] =>
  Object.values(datasets).flatMap((tables) => Object.entries(tables));

async function addToOwn(own: Datasets, theirs: Datasets, context: Context): Promise<void> {
  const asCsv = tablesIn(theirs).filter(([, { format }]) => !format);
  for (const [table, facts] of tablesIn(own)) {
    if (
      asCsv.some(
        ([name, { rows, digest }]) => name === table && rows === facts.rows && digest !== facts.digest,
      )
    )
      facts.formerDigest ??= await digestAsCsv(facts, context);
  }
}

/** Gives `formerDigest` to each Parquet table of either run whose namesake in the other was stored as CSV. */
export async function addFormerDigests(one: Datasets, other: Datasets, context: Context): Promise<void> {
  await addToOwn(one, other, context);
  await addToOwn(other, one, context);
}
