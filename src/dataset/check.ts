import type { Context } from '../base/context.js';
import { digestOf } from '../base/digest.js';
import { InputError } from '../base/errors.js';
import type { Table } from '../suite/model/types.js';
import { checkedTable, type CheckedTable } from './store/cache.js';
import { externalTable } from './typed/external.js';
import { sizeOf } from './generate/generator.js';
import { generatedFolder } from './generate/program.js';
import { isGenerated, listedOrigin, locateTables, type Origin, type TablesRequest } from './find/locate.js';
import type { TableFacts } from './types.js';

export interface RowsRequest extends TablesRequest {
  skipBadRows?: boolean;
  /** Also give the warnings about types that an earlier command has given. */
  allWarnings?: boolean;
}

export interface LocalTable {
  table: Table;
  origin: Origin;
  /** Absent for a table that Spark reads where it is. */
  checked?: CheckedTable;
}

/** A command gives each warning once, however often it asks for the table. */
const warned = new WeakMap<Context['warn'], Set<string>>();

/** Finds what can be found without reading rows, and names the tables that Spark reads where they are. */
export async function checkTables(request: TablesRequest): Promise<{ external: string[] }> {
  sizeOf(request);
  const external = (await locateTables(request)).filter(({ origin }) => origin.kind === 'external');
  for (const { table } of external) externalTable(table, request.suite);
  return { external: external.map(({ table }) => table.name) };
}

/**
 * Generates or reads each table, checks it, and stores its plain CSV in the home.
 * This needs no Spark, so a bad line can fail before a cluster starts.
 */
export async function readTables(request: RowsRequest, context: Context): Promise<LocalTable[]> {
  const said = warned.get(context.warn) ?? new Set();
  warned.set(context.warn, said);
  const { suite } = request;
  const size = sizeOf(request);
  const tables: LocalTable[] = [];
  for (const { table, origin: located } of await locateTables(request)) {
    const origin: Origin =
      located.kind === 'command'
        ? {
            ...(await listedOrigin(table, suite, await generatedFolder(located.generator, size, context))),
            generated: true,
          }
        : located;
    if (table.rename && (origin.kind !== 'local' || origin.format !== 'parquet'))
      throw new InputError(
        `table ${table.name} has \`rename\`, which is only for local Parquet files`,
        'Remove it.',
      );
    if (origin.kind === 'external') {
      tables.push({ table, origin });
      continue;
    }
    const skip = Boolean(request.skipBadRows) || table.badRows === 'skip';
    const { checked, isFirstRead } = await checkedTable(table, suite, { origin, size, skip }, context);
    for (const { text, kind } of checked.warnings) {
      if (said.has(text) || (kind === 'type' && !isFirstRead && !request.allWarnings)) continue;
      said.add(text);
      context.warn(text);
    }
    tables.push({ table, origin, checked });
  }
  return tables;
}

export function factsOf({ table, origin, checked }: LocalTable): TableFacts {
  if (!checked) return { digest: digestOf({ ...table, name: '' }), synthetic: false };
  const { rows, digest, csvBytes } = checked;
  const facts = { rows, digest, synthetic: isGenerated(origin) };
  if (checked.kind === 'plain') return { ...facts, skippedRows: checked.skippedRows, csvBytes };
  const { format, bytes, files } = checked;
  const parquet = format === 'parquet' &&
    origin.kind === 'local' && { parquetBytes: bytes, origin: { dir: origin.dir, table } };
  return { ...facts, format, bytes, files, ...parquet };
}
