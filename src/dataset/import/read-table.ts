import { createReadStream } from 'node:fs';
import { mkdir, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';

import { digestOf, sha256Of } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import type { Column } from '../../suite/model/types.js';
import { openCsv } from './csv/source.js';
import { literals, QueryError } from '../duckdb.js';
import { blaming, defineFiles, type Size } from '../generate/generator.js';
import type { LocalFile, Origin } from './locate.js';
import { writePlainCsv, type Written } from './plain-csv.js';
import type { Reading } from './source.js';
import { openTyped, usedColumns, type Relation } from './typed-source.js';

export const CSV_NAME = 'table.csv';

/** A table that was read and checked. */
export type Content = { digest: string } & (
  | ({ kind: 'plain' } & Written)
  // Parquet with types that CSV cannot hold, which is used as it is.
  | { kind: 'nested'; columns: Column[]; rows: number }
);

export interface ReadRequest {
  origin: Exclude<Origin, { kind: 'external' }>;
  size: Size;
  skip: boolean;
}

function hashFile(path: string, signal: AbortSignal): Promise<string> {
  return sha256Of(createReadStream(path, { highWaterMark: 1 << 20, signal }));
}

/** A name for each file that keeps its partition folders, and that nothing takes for a glob. */
export function parquetName({ name }: LocalFile, at: number): string {
  return [
    ...name
      .split('/')
      .slice(0, -1)
      .filter((folder) => folder.includes('=')),
    `part-${at}.parquet`,
  ].join('/');
}

async function parquetRelation(files: LocalFile[], { db, table }: Reading): Promise<Relation> {
  const links = files.map((file, at) => join(db.dir, 'input', parquetName(file, at)));
  for (const [at, link] of links.entries()) {
    await mkdir(dirname(link), { recursive: true });
    await symlink(files[at]?.path ?? '', link);
  }
  const partitioned = files.some((file, at) => parquetName(file, at).includes('/'));
  const scan = `read_parquet(${literals(links)}, union_by_name = true, hive_partitioning = ${partitioned})`;
  // DuckDB would take a folder above the table, such as job=7, for a partition too.
  const strays = partitioned
    ? db.dir.split('/').flatMap((folder) => /^([^=]+)=/.exec(folder)?.[1] ?? [])
    : [];
  return {
    label: files.length === 1 ? displayPath(files[0]?.path ?? '') : `table ${table.name}`,
    from: `(SELECT COLUMNS(lambda name: name NOT IN ${literals(['', ...strays])}) FROM ${scan})`,
    named: true,
  };
}

async function nestedContent(
  files: LocalFile[],
  relation: Relation,
  reading: Reading,
): Promise<Content | undefined> {
  const { db, table, signal } = reading;
  const columns = await usedColumns(relation, table.columns, db);
  const nested = columns.find(({ type }, at) => !type && table.columns?.[at]?.type !== 'string');
  if (!nested) return undefined;
  reading.warn(
    `${relation.label}: CSV cannot hold column ${nested.name} (${nested.duckType.toLowerCase()}), so every variant reads this table as Parquet`,
  );
  const [counted] = await db.query<{ count: bigint }>(`SELECT count(*) AS count FROM ${relation.from}`);
  const hashes = [];
  for (const [at, file] of files.entries())
    hashes.push([parquetName(file, at), await hashFile(file.path, signal)]);
  return {
    kind: 'nested',
    digest: digestOf([table.columns, hashes]),
    columns:
      table.columns ??
      columns.map(({ name, type, duckType }) => ({ name, type: type ?? duckType.toLowerCase() })),
    rows: Number(counted?.count),
  };
}

/** Reads a table from its origin. A plain one is left as CSV_NAME in the database's folder. */
export async function readTable({ origin, size, skip }: ReadRequest, reading: Reading): Promise<Content> {
  const { db, table, signal } = reading;
  const path = join(db.dir, CSV_NAME);
  const plain = async (written: Written): Promise<Content> => ({
    kind: 'plain',
    ...written,
    digest: digestOf([written.columns, await hashFile(path, signal)]),
  });
  if (origin.kind === 'generated') {
    const files = await defineFiles(db, origin.generator, origin.names, size);
    const relations = files.map(({ path, view, header }) => ({
      label: displayPath(path),
      from: view,
      named: header,
    }));
    const source = await openTyped(relations, `table ${table.name}`, reading);
    return plain(await blaming(files[0]?.path ?? '', writePlainCsv(source, path, skip, reading)));
  }
  try {
    if (origin.kind === 'csv') {
      return await plain(await writePlainCsv(await openCsv(origin.files, reading), path, skip, reading));
    }
    const relation = await parquetRelation(origin.files, reading);
    const nested = await nestedContent(origin.files, relation, reading);
    if (nested) return nested;
    return await plain(
      await writePlainCsv(await openTyped([relation], relation.label, reading), path, skip, reading),
    );
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    // DuckDB knows the files only by their numbered copies and links.
    const at = Number(/(?:\/|part-)(\d+)\.(?:csv|parquet)/.exec(error.message)?.[1] ?? 0);
    const cause = error.summary.replace(/["']?\/\S*\d+\.(csv|parquet)["']?/g, 'it');
    throw new InputError(
      `${displayPath(origin.files[at]?.path ?? '')} cannot be read: ${cause}`,
      `Check that the file is whole, and is ${origin.kind === 'csv' ? 'CSV' : 'Parquet'}.`,
      { cause: error },
    );
  }
}
