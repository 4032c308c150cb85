import { dirname } from 'node:path';
import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { exists, writeJson } from '../base/files.js';
import { distinct } from '../base/lists.js';
import { withFormats } from '../driver/libraries.js';
import { placesOf, type JobTable } from '../driver/tables.js';
import type { Runtime } from '../driver/types.js';
import type { Storage } from '../storage/types.js';
import type { TableFormat } from '../suite/model/types.js';
import { factsOf, readTables, type LocalTable, type RowsRequest } from './check.js';
import { isGenerated, type LocalOrigin } from './find/locate.js';
import { copyFor, copyForm, formKey, ownForm } from './forms.js';
import { rawFiles } from './generate/raw-files.js';
import { sizeOf } from './generate/generator.js';
import { CSV_NAME } from './import/read-table.js';
import { localCsv, tableFolder } from './store/cache.js';
import { listingOf } from './store/listing.js';
import { placeOriginal, placeTyped, upload } from './store/place.js';
import { recordPath } from './store/records.js';
import { ensureCopies, type Copy, type Receipt } from './store/write.js';
import type { Dataset, Reader, ReadyTable, TableFacts } from './types.js';
import { describeTables, type Description } from './typed/describe.js';
import { externalTable } from './typed/external.js';

export interface PrepareRequest extends RowsRequest {
  readers: Reader[];
  runtime: Runtime;
  /** Count the rows of tables that are elsewhere, too. */
  count?: boolean;
}

async function place(
  { table, origin, checked }: LocalTable,
  request: PrepareRequest,
  context: Context,
): Promise<JobTable> {
  if (!checked || origin.kind === 'external') return externalTable(table, request.suite);
  const { runtime, readers } = request;
  const { storage } = runtime.target;
  const applications = readers.filter((one) => one.isApplication && one.tables.includes(table.name));
  if (checked.kind === 'typed') {
    const local = origin as LocalOrigin;
    const job = await placeTyped(table, local, checked, applications.length > 0, runtime, context);
    return { ...job, sources: local.roots };
  }
  const { digest, columns, multiLine } = checked;
  const path = `${tableFolder(digest)}/${CSV_NAME}`;
  await upload(storage, localCsv(digest), path, context);
  let original: string | undefined;
  const isCsv = origin.kind === 'generated' || origin.format === 'csv';
  if (isCsv && applications.some(({ format }) => format === 'csv')) {
    const own =
      origin.kind === 'local'
        ? origin
        : await rawFiles(table, origin, request, dirname(localCsv(digest)), context);
    original = await placeOriginal(table, own, digest, storage, context);
  }
  const sources = origin.kind === 'local' ? origin.files.map((file) => file.path) : undefined;
  return { kind: 'prepared', columns, csv: { uri: storage.sparkUri(path), multiLine }, original, sources };
}

function readyTable(placed: LocalTable & { job: JobTable }, description?: Description): ReadyTable {
  const { table, checked } = placed;
  const job = { ...placed.job, ...description?.found } as JobTable;
  const facts = factsOf(placed);
  if (description) {
    const { rows, version } = description;
    Object.assign(facts, { rows, format: job.kind === 'files' ? job.format : 'catalog' });
    if (version)
      Object.assign(facts, {
        digest: digestOf([{ ...table, name: '' }, version]),
        formerDigest: facts.digest,
      });
  }
  const columns = description?.columns ?? checked?.columns ?? table.columns ?? [];
  return { name: table.name, facts, job, columns, isExternal: !checked, forms: {} };
}

function factsOfCopy(
  { layout, form }: Copy,
  { bytes, files, seconds, writer }: Receipt,
  facts: TableFacts,
): Partial<TableFacts> {
  const format = typeof form === 'string' ? form : form.format;
  if (layout !== undefined)
    return { layouts: { ...facts.layouts, [layout]: { format, bytes, files, writeSeconds: seconds ?? 0 } } };
  return format === 'csv'
    ? { csvBytes: bytes }
    : { parquetBytes: bytes, convertSeconds: seconds, parquetWriter: writer };
}

/** Once for each state of a CSV that is given by URI, or `always`. */
async function warnOfInferredTypes(
  { name, job, isExternal, facts }: ReadyTable,
  always: boolean,
  context: Context,
): Promise<void> {
  if (!isExternal || job.kind !== 'files' || job.format !== 'csv' || job.columns) return;
  const record = recordPath(`warned-${facts.digest}`);
  if (!always && (await exists(record))) return;
  context.warn(
    `table ${name} has its types inferred by Spark, which reads 01234 as 1234. To settle them, declare its \`columns\`.`,
  );
  await writeJson(record, {});
}

const formatsOf = (tables: { job: JobTable }[]): TableFormat[] =>
  tables.flatMap(({ job }) => (job.kind === 'files' ? job.format : []));

/** Makes the tables ready for jobs on the runtime's target, doing only what has not been done before. */
export async function prepareDataset(request: PrepareRequest, context: Context): Promise<Dataset> {
  const { suite, readers, runtime, count = false } = request;
  const { storage } = runtime.target;
  const placed = [];
  for (const local of await readTables(request, context))
    placed.push({ ...local, job: await place(local, request, context) });

  const undescribed = placed.flatMap(({ table, checked, job }) =>
    checked?.columns ? [] : { table, job, digest: checked?.digest },
  );
  const asking = await withFormats(runtime, formatsOf(placed), context);
  const described = await describeTables(undescribed, { suite, count, runtime: asking }, context);
  const tables = placed.map((one) => readyTable(one, described.get(one.table.name)));
  for (const table of tables) await warnOfInferredTypes(table, count, context);

  const wanted = tables.flatMap((table) =>
    readers
      .filter((reader) => reader.tables.includes(table.name))
      .map((reader) => ({ table, reader, copy: copyFor(reader, table, suite) })),
  );
  const copies = wanted.flatMap(({ copy }) => copy ?? []);
  const formats = distinct([
    ...formatsOf(tables),
    ...copies.flatMap(({ form }) => (typeof form === 'string' ? [] : form.format)),
  ]);
  const receipts = await ensureCopies(copies, await withFormats(runtime, formats, context), context);
  for (const { table, reader, copy } of wanted) {
    const receipt = copy && receipts.get(copy.folder);
    table.forms[formKey(reader, table.name)] = receipt
      ? copyForm(copy, receipt, storage)
      : ownForm(reader, table);
    if (receipt) Object.assign(table.facts, factsOfCopy(copy, receipt, table.facts));
  }
  if (storage.kind === 'hdfs')
    for (const table of tables) table.facts.listing = await listingOf(table, storage);
  const generated = placed.some(({ origin }) => isGenerated(origin));
  return {
    key: generated ? `scale-${sizeOf(request).scale}` : 'files',
    tables: Object.fromEntries(tables.map((table) => [table.name, table])),
    formats,
  };
}

/** Removes bench's own copies of a table that has been changed, so that the next run makes them again. */
export async function forgetPrepared(table: JobTable | undefined, storage: Storage): Promise<void> {
  const [uri = ''] = table ? placesOf(table) : [];
  const start = storage.sparkUri(tableFolder('*')).slice(0, -1);
  const digest = uri.startsWith(start) ? /^[0-9a-f]+(?=\/)/.exec(uri.slice(start.length))?.[0] : undefined;
  if (digest) await storage.remove(tableFolder(digest));
}
