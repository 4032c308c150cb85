// Counts rare things in the rows that a query passes over anyway.
import { QueryError, type Database } from '../duckdb.js';

const COUNTERS = ['blankRows', 'lineBreaks', 'emptyTexts', 'repeatedHeaders'] as const;
const FOUND_ONE = 'there is something to count';

export type Counter = (typeof COUNTERS)[number];

/** SQL that counts one more, and is true. */
export function stepSql(counter: Counter): string {
  return `step_counter('${counter}')`;
}

/** From zero. Queries may use `stepSql` after this. */
export async function startCounters(db: Database, step = 'nextval(counter) > 0'): Promise<void> {
  for (const counter of COUNTERS) await db.query(`CREATE OR REPLACE TEMP SEQUENCE ${counter}`);
  await db.query(`CREATE OR REPLACE TEMP MACRO step_counter(counter) AS ${step}`);
}

/**
 * Runs `work` and gives its counts. A query that names a sequence loses most of its parallelism, and most
 * tables have nothing to count, so the first attempt has none and stops if it needs one.
 */
export async function counting<T>(
  db: Database,
  work: () => Promise<T>,
): Promise<{ result: T; counted: Record<Counter, number> }> {
  await startCounters(db, `error('${FOUND_ONE}')::BOOLEAN`);
  let first: { result: T } | undefined;
  try {
    first = { result: await work() };
  } catch (error) {
    if (!(error instanceof QueryError && error.summary.endsWith(FOUND_ONE))) throw error;
  } finally {
    await startCounters(db);
  }
  const result = first ? first.result : await work();
  const totals = COUNTERS.map((counter) => `(nextval('${counter}') - 1)::DOUBLE AS ${counter}`);
  const [counted] = await db.query<Record<Counter, number>>(`SELECT ${totals.join(', ')}`);
  return { result, counted: counted as Record<Counter, number> };
}
