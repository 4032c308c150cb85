import { InputError } from '../../base/errors.js';
import type { JobTable } from '../../driver/tables.js';
import type { Suite, Table, TableFormat } from '../../suite/model/types.js';
import { keySetter } from '../import/remedies.js';

const CSV_NAME = /\.(csv|tsv|txt)(\.\w+)?\/?$/i;

/** A table given by URI or catalog. Its format is a guess until it is `found`, and its dialect is never detected. */
export function externalTable(table: Table, suite: Suite, found?: TableFormat): JobTable {
  const { files, columns, header, delimiter, encoding, dateFormat, nulls = [] } = table;
  if (table.catalog !== undefined) return { kind: 'catalog', name: table.catalog };
  const unsupported = Object.entries({
    types: table.types !== undefined,
    skipLines: Boolean(table.skipLines),
    decimal: table.decimal === ',',
    badRows: table.badRows === 'skip',
    'more than one of nulls': nulls.length > 1,
  }).find(([, used]) => used);
  if (unsupported) {
    throw new InputError(
      `table ${table.name} is read by Spark where it is, which does not allow ${unsupported[0]}`,
      'Remove the key, or use a local copy of the files.',
    );
  }
  const isParquet = files.every((uri) => /\.parquet\/?$/i.test(uri));
  const isCsv = files.some((uri) => CSV_NAME.test(uri)) || header !== undefined || delimiter !== undefined;
  const format = found ?? table.format ?? (isParquet || !isCsv ? 'parquet' : 'csv');
  const select = columns?.map((column) => ({ ...column, from: column.name }));
  if (format !== 'csv') return { kind: 'files', uris: files, format, select, options: {} };
  if (columns && header === undefined) {
    throw new InputError(
      `table ${table.name} is read by Spark where it is, so its header cannot be detected`,
      `If it has one, ${keySetter(table, suite)('header: true')}. If not, set \`header: false\`.`,
    );
  }
  const options = {
    header: String(header ?? true),
    sep: delimiter ?? (files.every((uri) => /\.tsv\b/i.test(uri)) ? '\t' : ','),
    // Spark takes declared columns by position, so have it compare the header's names with them.
    ...(columns && header && { enforceSchema: 'false' }),
    ...(table.escape && { escape: table.escape }),
    ...(encoding && { encoding }),
    ...(dateFormat && { dateFormat, timestampFormat: dateFormat }),
    ...(nulls[0] !== undefined && { nullValue: nulls[0] }),
  };
  return { kind: 'files', uris: files, format, columns, options };
}
