// Writes copies of tables, each once. A copy appears only when it is whole and checked.
import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';
import { json } from 'node:stream/consumers';
import { claim } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { EnvironmentError, InputError } from '../../base/errors.js';
import { distinct, sum } from '../../base/lists.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import type { JobProblem } from '../../driver/messages.js';
import type { JobTable } from '../../driver/tables.js';
import type { Runtime } from '../../driver/types.js';
import type { Storage } from '../../storage/types.js';
import type { Layout } from '../../suite/model/types.js';
import { dataFilesIn } from './listing.js';
import { checkFooters } from './parquet-copy.js';
import { isSmall, runPyArrow, type PreparedFile } from './pyarrow.js';

/** Written last. Spark ignores names that start with an underscore. */
const RECEIPT = '_bench.json';

/** Another machine may be converting into a younger folder. */
const ABANDONED_MS = 24 * 3600 * 1000;

/** By default, closing a file in HDFS often sleeps for 0.4 s, and a layout may have thousands. This waits as long in all. */
const QUICK_CLOSE = {
  'spark.hadoop.dfs.client.block.write.locateFollowingBlock.initial.delay.ms': '5',
  'spark.hadoop.dfs.client.block.write.locateFollowingBlock.retries': '12',
};

export interface Copy {
  /** The table's name, and what the copy is called in messages. */
  name: string;
  label: string;
  /** The name of the suite's layout, if it is one. */
  layout?: string;
  folder: string;
  from: JobTable;
  /** `parquet` is that of a prepared CSV, and `csv` the plain CSV of a typed table. */
  form: Layout | 'parquet' | 'csv';
  /** The prepared CSV, for a copy that is its Parquet. */
  prepared?: PreparedFile;
}

/** pyspark-jobs/sparkbench/convert.py gives it, but for `writer`. */
interface Written {
  /** How long Spark took, if Spark wrote it. */
  seconds?: number;
  writer?: 'PyArrow';
  /** How to read it, but for where it is. */
  table?: JobTable;
  /** The columns that do not read back as they were. */
  inexact?: string[];
}

export interface Receipt extends Written {
  bytes: number;
  files: number;
}

async function sizesIn(storage: Storage, folder: string): Promise<number[]> {
  return (await dataFilesIn(storage, folder)).map(({ bytes }) => bytes);
}

/** The receipt of a copy, if all of that is still there. */
async function readReceipt(storage: Storage, folder: string): Promise<Receipt | undefined> {
  if (!(await storage.stat(`${folder}/${RECEIPT}`))) return undefined;
  const stored = (await json(await storage.read(`${folder}/${RECEIPT}`)).catch((error: unknown) => {
    if (!(error instanceof SyntaxError)) throw error;
  })) as Omit<Receipt, 'files'> | undefined;
  const sizes = await sizesIn(storage, folder);
  return stored?.bytes === sum(sizes) ? { ...stored, files: sizes.length } : undefined;
}

/** Moves a checked folder into place, unless another machine got there first. */
async function publish(storage: Storage, temporary: string, folder: string): Promise<void> {
  if (await storage.stat(folder)) {
    if (await readReceipt(storage, folder)) return;
    await storage.remove(folder);
  }
  try {
    await storage.rename(temporary, folder);
  } catch (error) {
    if (!(await readReceipt(storage, folder))) throw error;
  }
}

async function removeAbandoned(storage: Storage, parent: string): Promise<void> {
  for (const { name, modifiedMs } of await storage.list(parent)) {
    const old = storage.kind === 'file' || Date.now() - modifiedMs > ABANDONED_MS;
    if (name.startsWith('converting-') && old) await storage.remove(`${parent}/${name}`);
  }
}

type Result = Written | { problem: JobProblem };

/** Writes each copy as `copy` in its temporary folder. If one needs Spark, Spark writes them all. */
async function convert(
  copies: Copy[],
  temporaries: string[],
  runtime: Runtime,
  context: Context,
): Promise<Result[]> {
  const { storage } = runtime.target;
  const small = copies.flatMap(({ prepared }, at) =>
    prepared && isSmall(prepared, runtime)
      ? { ...prepared, to: homePath('data', `${temporaries[at]}/copy`) }
      : [],
  );
  if (small.length === copies.length) {
    const input = { tables: small, version: runtime.spark.version };
    const failure = await runPyArrow('small_copy', input, runtime, context);
    if (!failure) return small.map(() => ({ writer: 'PyArrow' }));
    for (const temporary of temporaries) await storage.remove(`${temporary}/copy`);
  }
  const uris = temporaries.map((temporary) => storage.sparkUri(temporary));
  const tables = copies.map(({ from, form }, at) => ({ table: from, form, to: `${uris[at]}/copy` }));
  const quick = { ...runtime, conf: { ...QUICK_CLOSE, ...runtime.conf } };
  return runtime.driver.runTask(
    { name: 'convert', input: { tables }, runtime: quick, writesIn: uris },
    context,
  );
}

async function write(copies: Copy[], runtime: Runtime, context: Context): Promise<void> {
  const { storage } = runtime.target;
  const suffix = randomBytes(4).toString('hex');
  const temporaries = copies.map(({ folder }, at) => `${posix.dirname(folder)}/converting-${suffix}-${at}`);
  const [names, labels] = [copies.map(({ name }) => name), copies.map(({ label }) => label)].map((all) =>
    distinct(all).join(', '),
  );
  context.progress({ message: `Converting ${names} to ${labels}` });
  for (const { folder } of copies) await removeAbandoned(storage, posix.dirname(folder));
  const local = storage.kind === 'file' ? temporaries : [];
  const releases = await Promise.all(local.map((temporary) => claim(homePath('data', temporary))));
  try {
    const results = await convert(copies, temporaries, runtime, context);
    for (const [at, written] of results.entries()) {
      const [{ name, label, folder, prepared }, temporary] = [copies[at] as Copy, `${temporaries[at]}/copy`];
      if ('problem' in written) {
        const { message, remedy = 'Correct the layout, or choose another.' } = written.problem;
        throw new InputError(`table ${name} cannot be written as ${label}: ${message}`, remedy);
      }
      if (prepared) await checkFooters(storage, temporary, { name, ...prepared });
      await storage.write(
        `${temporary}/${RECEIPT}`,
        JSON.stringify({ ...written, bytes: sum(await sizesIn(storage, temporary)) }),
      );
      await publish(storage, temporary, folder);
    }
  } finally {
    // A failure here must not hide the first, and a later conversion removes what is left.
    await Promise.allSettled(temporaries.map((temporary) => storage.remove(temporary)));
    await Promise.allSettled(releases.map((release) => release()));
  }
}

/** At most one Spark job writes all that are missing. Returns the receipts by folder. */
export async function ensureCopies(
  copies: Copy[],
  runtime: Runtime,
  context: Context,
): Promise<Map<string, Receipt>> {
  const { storage } = runtime.target;
  const receipts = new Map<string, Receipt>();
  const wanted = [...new Map(copies.map((copy) => [copy.folder, copy])).values()];
  const missing = async (): Promise<Copy[]> => {
    for (const { folder } of wanted) {
      const receipt = receipts.get(folder) ?? (await readReceipt(storage, folder));
      if (receipt) receipts.set(folder, receipt);
    }
    return wanted.filter(({ folder }) => !receipts.has(folder));
  };
  if ((await missing()).length === 0) return receipts;
  const lock = homePath('data', 'work', `convert-${digestOf(storage.sparkUri('tables'))}`);
  await withLock(lock, 'convert tables', context, async () => {
    const still = await missing();
    if (still.length > 0) await write(still, runtime, context);
  });
  const [lost] = await missing();
  if (!lost) return receipts;
  throw new EnvironmentError(`a copy of table ${lost.name} was removed as it was made`, 'Try again.');
}
