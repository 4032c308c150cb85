import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { exists, writeJson } from '../base/files.js';
import { distinct } from '../base/lists.js';
import { homePath } from '../base/paths.js';
import { withFormats } from '../driver/libraries.js';
import { placesOf, type JobTable } from '../driver/tables.js';
import type { Runtime } from '../driver/types.js';
import type { Storage } from '../storage/types.js';
import type { TableFormat } from '../suite/model/types.js';
import { factsOf, readTables, type LocalTable, type RowsRequest } from './check.js';
import { isGenerated } from './find/locate.js';
import { copyFor, copyForm, formKey, ownForm } from './forms.js';
import { sizeOf } from './generate/generator.js';
import { CSV_NAME } from './import/read-table.js';
import { localCsv, tableFolder } from './store/cache.js';
import { listingOf } from './store/listing.js';
import { placeOriginal } from './store/original.js';
import { upload } from './store/upload.js';
import { ensureCopies, type Copy, type Receipt } from './store/write.js';
import type { Dataset, Reader, ReadyTable, TableFacts } from './types.js';
import { describeTables, type Description } from './typed/describe.js';
import { externalTable } from './typed/external.js';
import { placeTyped } from './typed/place.js';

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
  const { target } = request.runtime;
  const applications = request.readers.filter((one) => one.isApplication && one.tables.includes(table.name));
  if (checked.kind === 'typed' && origin.kind === 'local') {
    const job = await placeTyped(table.name, origin, checked, applications.length > 0, target, context);
    return { ...job, sources: origin.roots };
  }
  const path = `${tableFolder(checked.digest)}/${CSV_NAME}`;
  await upload(target.storage, localCsv(checked.digest), path, context);
  const isCsv = origin.kind === 'generated' || origin.format === 'csv';
  return {
    kind: 'prepared',
    columns: checked.columns ?? [],
    csv: { uri: target.storage.sparkUri(path), multiLine: checked.kind === 'plain' && checked.multiLine },
    ...(isCsv &&
      applications.some(({ format }) => format === 'csv') && {
        original: await placeOriginal(table, origin, request, checked.digest, target.storage, context),
      }),
    sources: origin.kind === 'local' ? origin.files.map((file) => file.path) : undefined,
  };
}

function describedTable(
  table: ReadyTable,
  { found, columns, rows, version }: Description,
  declared: unknown,
): ReadyTable {
  const job = { ...table.job, ...found } as JobTable;
  const facts: TableFacts = { ...table.facts, rows, format: job.kind === 'files' ? job.format : 'catalog' };
  if (version)
    Object.assign(facts, { digest: digestOf([declared, version]), formerDigest: table.facts.digest });
  return { ...table, job, columns, facts };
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
  const record = homePath('data', 'checked', `warned-${facts.digest}.json`);
  if (!always && (await exists(record))) return;
  context.warn(
    `table ${name} has its types inferred by Spark, which reads 01234 as 1234. To settle them, declare its \`columns\`.`,
  );
  await writeJson(record, {});
}

const formatsOf = (tables: ReadyTable[]): TableFormat[] =>
  tables.flatMap(({ job }) => (job.kind === 'files' ? job.format : []));

/** Makes the tables ready for jobs on the runtime's target, doing only what has not been done before. */
export async function prepareDataset(request: PrepareRequest, context: Context): Promise<Dataset> {
  const { suite, readers } = request;
  const { storage } = request.runtime.target;
  const local = await readTables(request, context);
  const placed: (LocalTable & { ready: ReadyTable })[] = [];
  for (const entry of local) {
    const { table, checked } = entry;
    const job = await place(entry, request, context);
    const columns = checked?.columns ?? table.columns ?? [];
    placed.push({
      ...entry,
      ready: { name: table.name, facts: factsOf(entry), job, columns, isExternal: !checked, forms: {} },
    });
  }

  const undescribed = placed.flatMap(({ table, checked, ready }) =>
    checked?.columns ? [] : { table, job: ready.job, digest: checked?.digest },
  );
  const asking = await withFormats(request.runtime, formatsOf(placed.map(({ ready }) => ready)), context);
  const described = await describeTables(
    undescribed,
    { suite, count: request.count ?? false, runtime: asking },
    context,
  );
  const tables = placed.map(({ table, ready }) => {
    const description = described.get(table.name);
    return description ? describedTable(ready, description, { ...table, name: '' }) : ready;
  });

  for (const table of tables) await warnOfInferredTypes(table, request.count ?? false, context);

  const wanted = tables.flatMap((table) =>
    readers
      .filter((reader) => reader.tables.includes(table.name))
      .map((reader) => ({ table, reader, copy: copyFor(reader, table, suite, storage) })),
  );
  const copies = wanted.flatMap(({ copy }) => copy ?? []);
  const formats = distinct([
    ...formatsOf(tables),
    ...copies.flatMap(({ form }) => (typeof form === 'string' ? [] : form.format)),
  ]);
  const receipts = await ensureCopies(copies, await withFormats(request.runtime, formats, context), context);
  for (const { table, reader, copy } of wanted) {
    const receipt = copy && receipts.get(copy.folder);
    table.forms[formKey(reader, table.name)] = receipt
      ? copyForm(copy, receipt, storage)
      : ownForm(reader, table);
    if (receipt) Object.assign(table.facts, factsOfCopy(copy, receipt, table.facts));
  }
  if (storage.kind === 'hdfs')
    for (const table of tables) table.facts.listing = await listingOf(table, storage);
  const generated = local.some(({ origin }) => isGenerated(origin));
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
