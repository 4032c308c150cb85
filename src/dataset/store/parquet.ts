import { randomBytes } from 'node:crypto';
import { json } from 'node:stream/consumers';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { EnvironmentError } from '../../base/errors.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import { formatCount } from '../../base/units.js';
import { runTask } from '../../driver/job/submit.js';
import type { JobTable } from '../../driver/tables.js';
import type { Runtime } from '../../driver/types.js';
import type { Entry, Storage } from '../../storage/types.js';
import type { Column } from '../../suite/model/types.js';
import { tableFolder } from './cache.js';
import { readFooter } from './footer.js';

/** Written last, once the footers are checked. Spark ignores names that start with an underscore. */
const RECEIPT = '_bench.json';

/** Another machine may be converting into a younger folder. */
const ABANDONED_MS = 24 * 3600 * 1000;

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

export interface Receipt {
  parquetBytes: number;
  convertSeconds: number;
}

export interface ToConvert {
  name: string;
  digest: string;
  rows: number;
  job: Extract<JobTable, { kind: 'prepared' }>;
}

export function parquetFolder(digest: string): string {
  return `${tableFolder(digest)}/parquet`;
}

async function partsOf(storage: Storage, folder: string): Promise<Entry[]> {
  return (await storage.list(folder)).filter(({ name }) => !/^[._]/.test(name));
}

const totalBytes = (parts: Entry[]): number => parts.reduce((sum, { bytes }) => sum + bytes, 0);

/** The receipt of a table's Parquet, if all of that is still there. */
async function readReceipt(storage: Storage, digest: string): Promise<Receipt | undefined> {
  const folder = parquetFolder(digest);
  if (!(await storage.stat(`${folder}/${RECEIPT}`))) return undefined;
  const receipt = (await json(await storage.read(`${folder}/${RECEIPT}`)).catch((error: unknown) => {
    if (!(error instanceof SyntaxError)) throw error;
  })) as Receipt | undefined;
  return receipt?.parquetBytes === totalBytes(await partsOf(storage, folder)) ? receipt : undefined;
}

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
  table: Pick<ToConvert, 'name' | 'rows'> & { columns: Column[] },
): Promise<number> {
  const fault = (what: string): EnvironmentError =>
    new EnvironmentError(
      `the Parquet that Spark wrote for table ${table.name} ${what}`,
      'Nothing was kept. Check that Spark and bench see the same storage, then try again.',
    );
  const parts = (await storage.stat(folder)) ? await partsOf(storage, folder) : [];
  if (parts.length === 0) throw fault('is missing');
  let rows = 0;
  for (const { name, bytes } of parts) {
    const footer = await readFooter(storage, `${folder}/${name}`, bytes);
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

/** Moves a checked folder into place, unless another machine got there first. */
async function publish(storage: Storage, temporary: string, digest: string): Promise<void> {
  if (await storage.stat(parquetFolder(digest))) {
    if (await readReceipt(storage, digest)) return;
    await storage.remove(parquetFolder(digest));
  }
  try {
    await storage.rename(temporary, parquetFolder(digest));
  } catch (error) {
    if (!(await readReceipt(storage, digest))) throw error;
  }
}

async function removeAbandoned(storage: Storage, digest: string): Promise<void> {
  for (const { name, modifiedMs } of await storage.list(tableFolder(digest))) {
    const old = storage.kind === 'file' || Date.now() - modifiedMs > ABANDONED_MS;
    if (name.startsWith('converting-') && old) await storage.remove(`${tableFolder(digest)}/${name}`);
  }
}

async function convert(tables: ToConvert[], runtime: Runtime, context: Context): Promise<void> {
  const { storage } = runtime.target;
  const suffix = randomBytes(4).toString('hex');
  const temporary = ({ digest }: ToConvert): string => `${tableFolder(digest)}/converting-${suffix}`;
  context.progress({ message: `Converting ${tables.map(({ name }) => name).join(', ')} to Parquet` });
  for (const { digest } of tables) await removeAbandoned(storage, digest);
  try {
    const input = {
      tables: tables.map((table) => ({ table: table.job, to: storage.sparkUri(temporary(table)) })),
    };
    const seconds = await runTask<number[]>('convert', input, runtime, context);
    for (const [at, table] of tables.entries()) {
      const parquetBytes = await checkFooters(storage, temporary(table), {
        ...table,
        columns: table.job.columns,
      });
      const receipt: Receipt = { parquetBytes, convertSeconds: seconds[at] ?? 0 };
      await storage.write(`${temporary(table)}/${RECEIPT}`, JSON.stringify(receipt));
      await publish(storage, temporary(table), table.digest);
    }
  } finally {
    // A failure here must not hide the first, and a later conversion removes what is left.
    await Promise.allSettled(tables.map((table) => storage.remove(temporary(table))));
  }
}

/** Has one Spark job convert the tables that have no Parquet yet. Returns the receipts by digest. */
export async function ensureParquet(
  tables: ToConvert[],
  runtime: Runtime,
  context: Context,
): Promise<Map<string, Receipt>> {
  const { storage } = runtime.target;
  const receipts = new Map<string, Receipt>();
  const distinct = [...new Map(tables.map((table) => [table.digest, table])).values()];
  const missing = async (): Promise<ToConvert[]> => {
    for (const { digest } of distinct) {
      const receipt = receipts.get(digest) ?? (await readReceipt(storage, digest));
      if (receipt) receipts.set(digest, receipt);
    }
    return distinct.filter(({ digest }) => !receipts.has(digest));
  };
  if ((await missing()).length === 0) return receipts;
  const lock = homePath('data', 'work', `convert-${digestOf(storage.sparkUri('tables'))}`);
  await withLock(lock, 'convert tables', context, async () => {
    const still = await missing();
    if (still.length > 0) await convert(still, runtime, context);
  });
  const [lost] = await missing();
  if (!lost) return receipts;
  throw new EnvironmentError(`the Parquet of table ${lost.name} was removed as it was made`, 'Try again.');
}
