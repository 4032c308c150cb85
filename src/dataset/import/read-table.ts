import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { listSome } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { FORMAT_NAMES } from '../../suite/model/types.js';
import { QueryError } from '../duckdb.js';
import { leftOutWarnings } from '../find/left-out.js';
import type { GeneratedOrigin, LocalOrigin } from '../find/locate.js';
import { blaming, defineFiles, type Size } from '../generate/generator.js';
import { hashFiles, typedContent, type TypedContent } from '../typed/content.js';
import { describeParquet, parquetRows } from '../typed/parquet.js';
import { openCsv } from './csv/staging.js';
import { writePlainCsv, type Written } from './plain-csv.js';
import type { Reading, Source } from './reading.js';
import { openTyped } from './typed-source.js';

export const CSV_NAME = 'table.csv';

const CSV_KEYS = ['delimiter', 'encoding', 'escape', 'nulls', 'skipLines'] as const;

/** A table that was read and checked. */
export type Content = ({ kind: 'plain'; digest: string } & Written) | TypedContent;

export interface ReadRequest {
  origin: GeneratedOrigin | LocalOrigin;
  size: Size;
  skip: boolean;
}

/** Leaves the rows as CSV_NAME in the database's folder. */
export async function plainContent(source: Source, skip: boolean, reading: Reading): Promise<Content> {
  const path = join(reading.db.dir, CSV_NAME);
  const written = await writePlainCsv(source, path, skip, reading);
  const [hash] = await hashFiles([{ path, bytes: (await stat(path)).size }], reading.signal);
  return { kind: 'plain', ...written, digest: digestOf([written.columns, hash]) };
}

async function readLocal(origin: LocalOrigin, skip: boolean, reading: Reading): Promise<Content> {
  const { format, files, leftOut } = origin;
  for (const warning of leftOutWarnings(reading.table.name, leftOut)) reading.warn(warning);
  if (format === 'csv') return plainContent(await openCsv(files, reading), skip, reading);
  if (reading.table.types) {
    throw new InputError(
      `table ${reading.table.name} is ${FORMAT_NAMES[format]}, and \`types\` is for CSV`,
      `To convert its columns, ${reading.setKey('columns')}.`,
    );
  }
  const idle = CSV_KEYS.filter((key) => reading.table[key] !== undefined);
  if (idle.length > 0)
    reading.warn(
      `table ${reading.table.name} is ${FORMAT_NAMES[format]}, so it makes no use of ${listSome(idle)}`,
    );
  if (format !== 'parquet') return typedContent(origin, reading);
  const facts = await describeParquet(files, reading);
  if (!facts) return plainContent(await parquetRows(files, reading), skip, reading);
  const content = { ...(await typedContent(origin, reading)), ...facts };
  // Under the files' own digest, stored copies and runs may have those timestamps with no zone.
  return facts.hasCopiedInstants ? { ...content, digest: digestOf([content.digest, 'instants']) } : content;
}

/** Reads a table from its origin. */
export async function readTable({ origin, size, skip }: ReadRequest, reading: Reading): Promise<Content> {
  if (origin.kind === 'generated') {
    const files = await defineFiles(reading.db, origin.generator, origin.names, size);
    const relations = files.map(({ path, view, header }) => ({
      label: displayPath(path),
      from: view,
      named: header,
    }));
    const source = await openTyped(relations, `table ${reading.table.name}`, reading);
    return blaming(files[0]?.path ?? '', plainContent(source, skip, reading));
  }
  try {
    return await readLocal(origin, skip, reading);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    // DuckDB knows the files only by their numbered copies and links.
    const at = Number(/(?:\/|part-)(\d+)\.(?:csv|parquet)/.exec(error.message)?.[1] ?? 0);
    const cause = error.summary.replace(/(file )?["']?\/\S*\d+\.(csv|parquet)["']?/g, 'it');
    throw new InputError(
      `${displayPath(origin.files[at]?.path ?? '')} cannot be read: ${cause}`,
      `Check that the file is whole, and is ${FORMAT_NAMES[origin.format]}.`,
      { cause: error },
    );
  }
}
