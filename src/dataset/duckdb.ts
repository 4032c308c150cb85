import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { temporaryFolder } from '../base/claims.js';
import type { Context } from '../base/context.js';
import { EnvironmentError, errorMessage } from '../base/errors.js';

const MAX_THREADS = 4;

export interface Database {
  /** A folder for files that are needed only while the database is open. */
  dir: string;
  /** Runs statements and returns the last one's rows. 64-bit integers come as bigint. */
  query<Row = Record<string, unknown>>(sql: string): Promise<Row[]>;
}

/** DuckDB refused a statement or its data. */
export class QueryError extends Error {
  get summary(): string {
    return this.message.split('\n')[0] ?? '';
  }
}

export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function literals(texts: readonly string[]): string {
  return `[${texts.map(literal).join(', ')}]`;
}

export function matches(sql: string, pattern: string): string {
  return `regexp_full_match(${sql}, ${literal(pattern)})`;
}

function classify(error: unknown, dir: string): Error {
  const failure = new QueryError(errorMessage(error));
  if (/No space left on device|Disk quota exceeded/i.test(failure.summary)) {
    return Object.assign(new Error(failure.summary), { code: 'ENOSPC', path: dir });
  }
  if (/^(Out of Memory Error|IO Error: (Could not write|Cannot open))/.test(failure.summary)) {
    return new EnvironmentError(failure.summary, 'Check the free memory and disk space, then try again.');
  }
  return failure;
}

/** Opens an empty DuckDB that downloads nothing and stops on an interrupt. */
export async function withDatabase<T>(
  dir: string,
  context: Context,
  work: (db: Database) => Promise<T>,
): Promise<T> {
  // Loaded late, since most commands find their tables already prepared.
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    threads: String(Math.min(MAX_THREADS, availableParallelism())),
    memory_limit: '1GB',
    temp_directory: join(dir, 'spill'),
  });
  const connection = await instance.connect();
  // Repeated, because an interrupt that lands between two statements is forgotten.
  const watch = setInterval(() => context.signal.aborted && connection.interrupt(), 100);
  const query = async <Row>(sql: string): Promise<Row[]> => {
    context.signal.throwIfAborted();
    try {
      return (await connection.runAndReadAll(sql)).getRowObjectsJS() as Row[];
    } catch (error) {
      context.signal.throwIfAborted();
      throw classify(error, dir);
    }
  };
  try {
    await query(`SET TimeZone = 'UTC'; SET Calendar = 'gregorian'`);
    return await work({ dir, query });
  } finally {
    clearInterval(watch);
    connection.closeSync();
    instance.closeSync();
  }
}

/** The same, in a folder of its own under `parent`. */
export async function withTemporaryDatabase<T>(
  purpose: string,
  context: Context,
  work: (db: Database) => Promise<T>,
  parent?: string,
): Promise<T> {
  const { dir, remove } = await temporaryFolder(purpose, parent);
  return withDatabase(dir, context, work).finally(remove);
}
