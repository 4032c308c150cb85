import { dirname } from 'node:path';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { parseDuration } from '../../base/units.js';
import { buildQuery, checkNames } from './build-query.js';
import { locate } from './build-variant.js';
import { columnType } from '../model/column-types.js';
import { SuiteDocument } from './document.js';
import { nameProblems } from '../model/names.js';
import type { WrittenSuite, WrittenTable } from './schema.js';
import { checkShape } from './shape.js';
import { readText } from './text.js';
import type { Suite, Table } from '../model/types.js';

function buildTable(
  document: SuiteDocument,
  name: string,
  { file, columns, ...dialect }: WrittenTable,
): Table {
  const table: Table = { name, files: file, ...dialect };
  if (columns) {
    const path = ['tables', name, 'columns'];
    checkNames(document, path, 'column');
    table.columns = document
      .entries(path, columns)
      .map(([column, type]) => ({ name: column, type: columnType(type) ?? type }));
  }
  return table;
}

function buildMeasure({ timeout, ...counts }: WrittenSuite['measure'] = {}): Suite['measure'] {
  return timeout === undefined ? counts : { ...counts, timeoutSeconds: parseDuration(timeout) };
}

/** Reads a suite file as far as it can be read. The suite is fit to run only if the document has no problems. */
export async function buildSuite(
  file: string,
  relocate?: SuiteDocument['relocate'],
): Promise<{ suite: Suite; document: SuiteDocument }> {
  const warnings: string[] = [];
  const text = await readText(file, warnings).catch((error: InputError) => {
    throw new InputError(`${displayPath(file)} ${error.message}`, error.remedy);
  });
  const document = new SuiteDocument(file, text, relocate);
  const written = checkShape(document);
  const suite: Suite = {
    name: written.name ?? 'suite',
    title: written.title,
    file,
    dir: dirname(file),
    generator: written.generator && (await locate(document, ['generator'], written.generator, 'folder')),
    imports: [],
    tables: Object.fromEntries(
      document
        .entries(['tables'], written.tables)
        .map(([name, table]) => [name, buildTable(document, name, table)]),
    ),
    queries: [],
    measure: buildMeasure(written.measure),
  };
  for (const { message, remedy } of nameProblems('suite', [suite.name]))
    document.report(['name'], message, remedy);
  if (document.keys(['tables']).length > 0) checkNames(document, ['tables'], 'table');
  if (written.queries) checkNames(document, ['queries'], 'query');
  for (const [index, folder] of (written.imports ?? []).entries()) {
    const found = await locate(document, ['imports', index], folder, 'folder');
    if (found) suite.imports.push(found);
  }
  for (const [id, query] of document.entries(['queries'], written.queries)) {
    suite.queries.push(await buildQuery(document, id, query, written));
  }
  return { suite: { ...suite, warnings: distinct([...warnings, ...document.warnings]) }, document };
}
