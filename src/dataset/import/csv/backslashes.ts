// Spark writes a quote inside a field as \", where CSV doubles it.
import { basename } from 'node:path';
import { QueryError } from '../../duckdb.js';
import type { Reading } from '../reading.js';
import { rawFields, readCsvSql, type CsvFile } from './file.js';
import type { CsvShape } from './dialect.js';

/** A digest of the file's values when it is read with that escape, or undefined if it cannot be. */
async function valuesWith(
  escape: CsvShape['escape'],
  file: CsvFile,
  { db }: Reading,
): Promise<string | undefined> {
  const scan = readCsvSql([file], { ...file.shape, escape }, '');
  try {
    const [row] = await db.query<{ digest: string }>(
      `SELECT coalesce(sum(hash(${rawFields(file.shape).join()})), 0)::VARCHAR AS digest FROM ${scan}`,
    );
    return row?.digest;
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** The backslash is taken only if some file can be read in no other way. It then holds for each that it fits. */
export async function chooseEscape(files: CsvFile[], reading: Reading): Promise<void> {
  if (reading.table.escape) return;
  const fitting: CsvFile[] = [];
  let needed = false;
  for (const file of files.filter(({ escapes }) => escapes.size > 0)) {
    const [doubled, backslashed] = [
      await valuesWith('"', file, reading),
      await valuesWith('\\', file, reading),
    ];
    if (backslashed === undefined || backslashed === doubled) continue;
    fitting.push(file);
    needed ||= doubled === undefined;
  }
  if (needed) return fitting.forEach(({ shape }) => (shape.escape = '\\'));
  const unsure = fitting.find(
    ({ label, escapes }) => escapes.has('\\"') || basename(label).startsWith('part-'),
  );
  if (unsure)
    reading.warn(
      `${unsure.label}: its backslashes are read as they stand. If Spark wrote it, they are escapes: ${reading.setKey("escape: '\\'")}.`,
    );
}
