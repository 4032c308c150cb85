// Decides which form of a table each cell reads: the table as it is stored, a copy in another format, or a layout.
import { digestOf } from '../base/digest.js';
import { InputError } from '../base/errors.js';
import { listSome } from '../base/lists.js';
import { suggest } from '../base/nearest.js';
import type { JobTable } from '../driver/tables.js';
import type { Storage } from '../storage/types.js';
import type { Layout, Suite } from '../suite/model/types.js';
import { localCsv, tableFolder } from './store/cache.js';
import type { Copy, Receipt } from './store/write.js';
import type { Form, Reader, ReadyTable, TableFacts } from './types.js';

const FITS_CSV = /^(string|boolean|(tiny|small|big)?int|float|double|decimal\(.*|date|timestamp(_ntz)?)$/;

/** With the table's own spelling of each column. */
function fitted(layout: Layout, name: string, { name: table, columns }: ReadyTable): Layout {
  const names = columns.map((column) => column.name);
  const spelled = (column: string): string => {
    const found = names.includes(column)
      ? column
      : names.find((one) => one.toLowerCase() === column.toLowerCase());
    if (found !== undefined || names.length === 0) return found ?? column;
    throw new InputError(
      `layout ${name} names a column ${column}, which table ${table} lacks`,
      suggest(column, names),
    );
  };
  const { format, partitionBy, sortBy, bucketBy, buckets, compression, files } = layout;
  const [partitions, sorted, bucketed] = [partitionBy, sortBy, bucketBy].map((some) => some?.map(spelled));
  return { format, partitionBy: partitions, sortBy: sorted, bucketBy: bucketed, buckets, compression, files };
}

/** What a reader asks of a table, as a key of its forms. */
export function formKey({ format, asStored, isApplication, layouts }: Reader, table: string): string {
  if (Object.hasOwn(layouts, table)) return `layout ${layouts[table]}`;
  if (isApplication && format === 'csv') return 'csv with a header';
  return asStored ? 'stored' : format;
}

/** The copy that a reader needs, if the table itself will not do. */
export function copyFor(reader: Reader, table: ReadyTable, suite: Suite): Copy | undefined {
  const { name, job, facts, columns, isExternal } = table;
  const folder = tableFolder(facts.digest);
  const inLayout = (label: string, layout: Layout): Copy => ({
    name,
    label,
    from: job,
    form: layout,
    folder: `${folder}/layout-${digestOf(layout)}`,
  });
  if (Object.hasOwn(reader.layouts, name)) {
    const layout = reader.layouts[name] as string;
    return {
      ...inLayout(`layout ${layout}`, fitted(suite.layouts?.[layout] as Layout, layout, table)),
      layout,
    };
  }
  const fitsCsv = columns.every(({ type }) => FITS_CSV.test(type));
  if (reader.isApplication && reader.format === 'csv') {
    const needsCopy = fitsCsv && !isExternal && !(job.kind === 'prepared' && job.original);
    return needsCopy ? inLayout('CSV', { format: 'csv', header: true }) : undefined;
  }
  if (job.kind === 'prepared') {
    if (reader.format === 'csv') return undefined;
    const { digest, csvBytes: bytes, rows } = facts as Required<TableFacts>;
    const prepared = { path: localCsv(digest), bytes, rows, columns };
    return { name, label: 'Parquet', from: job, form: 'parquet', folder: `${folder}/parquet`, prepared };
  }
  if (reader.asStored || isExternal || facts.format === reader.format) return undefined;
  if (reader.format === 'parquet') return inLayout('Parquet', { format: 'parquet' });
  return fitsCsv ? { name, label: 'CSV', from: job, form: 'csv', folder: `${folder}/csv` } : undefined;
}

/** What a reader gets when there is no copy for it. */
export function ownForm(reader: Reader, { name, job, facts, columns, isExternal }: ReadyTable): Form {
  if (reader.isApplication && reader.format === 'csv' && facts.skippedRows)
    return {
      job,
      caution: `it is given table ${name} as you have it, with the bad rows that other variants skip`,
    };
  const unfit = columns.find(({ type }) => !FITS_CSV.test(type));
  if (reader.format !== 'csv' || isExternal || !unfit) return { job };
  return {
    job,
    caution: `CSV cannot hold column ${unfit.name} of table ${name}, so it is read as it is stored, in ${facts.format}`,
  };
}

export function copyForm(
  { name, label, from, form, folder }: Copy,
  { table, inexact = [] }: Receipt,
  storage: Storage,
): Form {
  const uri = storage.sparkUri(folder);
  if (from.kind === 'prepared' && form === 'parquet') return { job: { ...from, parquet: { uri } } };
  const job = {
    ...table,
    sources: from.sources,
    ...(table?.kind === 'prepared' ? { csv: { ...table.csv, uri } } : { uris: [uri] }),
  } as JobTable;
  if (inexact.length === 0) return { job };
  const why =
    form === 'csv' || (form !== 'parquet' && (form.format === 'csv' || form.partitionBy))
      ? ', such as empty text, which reads as null'
      : '';
  return { job, caution: `table ${name} as ${label} has lost values of ${listSome(inexact)}${why}` };
}
