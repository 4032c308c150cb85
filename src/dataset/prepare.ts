import { stat } from 'node:fs/promises';
import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { withLock } from '../base/lock.js';
import { homePath } from '../base/paths.js';
import type { JobTable } from '../driver/tables.js';
import type { Runtime } from '../driver/types.js';
import type { Storage } from '../storage/types.js';
import { localCsv, tableFolder } from './store/cache.js';
import { factsOf, readTables, type LocalTable, type RowsRequest } from './check.js';
import { externalTable } from './store/external.js';
import { sizeOf } from './generate/generator.js';
import { ensureParquet, parquetFolder, type ToConvert } from './store/parquet.js';
import { CSV_NAME, parquetName } from './import/read-table.js';
import type { Dataset } from './types.js';

export interface PrepareRequest extends RowsRequest {
  /** Those of `tables` that are needed as Parquet too. */
  parquet: string[];
  runtime: Runtime;
}

/** A stored file is named for its content and appears only when whole, so the right size means the right file. */
async function upload(storage: Storage, file: string, path: string, context: Context): Promise<void> {
  const { size } = await stat(file);
  const isThere = async (): Promise<boolean> => (await storage.stat(path))?.bytes === size;
  if (await isThere()) return;
  const lock = homePath('data', 'work', `upload-${digestOf(storage.sparkUri(path))}`);
  await withLock(lock, 'upload a table', context, async () => {
    if (!(await isThere())) await storage.put(file, path, context);
  });
}

async function store(
  { table, origin, checked }: LocalTable,
  request: PrepareRequest,
  context: Context,
): Promise<JobTable> {
  if (!checked) return externalTable(table, request.suite);
  const { storage } = request.runtime.target;
  if (checked.kind === 'plain') {
    const path = `${tableFolder(checked.digest)}/${CSV_NAME}`;
    await upload(storage, localCsv(checked.digest), path, context);
    const csv = { uri: storage.sparkUri(path), multiLine: checked.multiLine };
    return { kind: 'prepared', columns: checked.columns, csv };
  }
  const folder = `${tableFolder(checked.digest)}/original`;
  for (const [at, file] of ('files' in origin ? origin.files : []).entries()) {
    await upload(storage, file.path, `${folder}/${parquetName(file, at)}`, context);
  }
  return {
    kind: 'external',
    uris: [storage.sparkUri(folder)],
    format: 'parquet',
    columns: table.columns,
    options: {},
  };
}

/** Makes the tables ready for jobs on the runtime's target, doing only what has not been done before. */
export async function prepareDataset(request: PrepareRequest, context: Context): Promise<Dataset> {
  const { runtime } = request;
  const local = await readTables(request, context);
  const tables: Dataset['tables'] = {};
  const toConvert: ToConvert[] = [];
  for (const entry of local) {
    const { name } = entry.table;
    const [facts, job] = [factsOf(entry), await store(entry, request, context)];
    if ('files' in entry.origin) job.sources = entry.origin.files.map(({ path }) => path);
    tables[name] = { facts, job };
    if (job.kind === 'prepared' && request.parquet.includes(name)) {
      toConvert.push({ name, digest: facts.digest, rows: facts.rows ?? 0, job });
    }
  }
  const receipts = await ensureParquet(toConvert, runtime, context);
  for (const { name, digest, job } of toConvert) {
    job.parquet = { uri: runtime.target.storage.sparkUri(parquetFolder(digest)) };
    Object.assign(tables[name]?.facts ?? {}, receipts.get(digest));
  }
  const generated = local.some(({ origin }) => origin.kind === 'generated');
  return { key: generated ? `scale-${sizeOf(request).scale}` : 'files', tables };
}

/** Removes bench's own copies of a table that has been changed, so that the next run makes them again. */
export async function forgetPrepared(table: JobTable | undefined, storage: Storage): Promise<void> {
  const [uri = ''] = table?.kind === 'external' ? table.uris : [table?.csv.uri];
  const start = storage.sparkUri(tableFolder('*')).slice(0, -1);
  const digest = uri.startsWith(start) ? /^[0-9a-f]+(?=\/)/.exec(uri.slice(start.length))?.[0] : undefined;
  if (digest) await storage.remove(tableFolder(digest));
}
