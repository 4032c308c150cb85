// Run folders that record no `format` for a table took its digest from its rows as CSV. Such a run is compared
// with a later one by working that digest out again.
import { temporaryFolder } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { withDatabase } from '../duckdb.js';
import { localOrigin } from '../find/locate.js';
import { parquetAsCsv } from '../import/read-table.js';
import type { WarningKind } from '../import/source.js';
import type { TableFacts } from '../types.js';
import { typedContent } from './content.js';

/** Undefined if the files have changed or gone since, or if CSV would not hold their rows. */
export async function digestAsCsv(
  { origin: where, digest }: TableFacts,
  context: Context,
): Promise<string | undefined> {
  if (!where) return undefined;
  context.progress({ message: `Working out the digest of table ${where.table.name} as CSV` });
  const { dir, remove } = await temporaryFolder('former');
  try {
    const origin = await localOrigin(where.table, where.dir, String);
    return await withDatabase(dir, context, async (db) => {
      let isExact = true;
      const warn = (_text: string, kind?: WarningKind): void => void (isExact &&= kind !== 'emptyTexts');
      const reading = { db, table: where.table, signal: context.signal, setKey: String, warn };
      if ((await typedContent(origin, reading)).digest !== digest) return undefined;
      const former = await parquetAsCsv(origin.files, reading);
      return isExact ? former : undefined;
    });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  } finally {
    await remove();
  }
}

type Datasets = Record<string, Record<string, TableFacts>>;

/** Gives `formerDigest` to each Parquet table of either run whose namesake in the other was stored as CSV. */
export async function addFormerDigests(one: Datasets, other: Datasets, context: Context): Promise<void> {
  for (const [own, theirs] of [
    [one, other],
    [other, one],
  ] as const) {
    for (const [name, facts] of Object.values(own).flatMap((tables) => Object.entries(tables))) {
      const namesakes = Object.values(theirs).flatMap((tables) =>
        Object.hasOwn(tables, name) ? (tables[name] ?? []) : [],
      );
      if (
        namesakes.some(
          ({ format, rows, digest }) => !format && rows === facts.rows && digest !== facts.digest,
        )
      )
        facts.formerDigest ??= await digestAsCsv(facts, context);
    }
  }
}
