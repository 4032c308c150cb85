import { dirname } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { distinct } from '../../../base/lists.js';
import { displayPath } from '../../../base/paths.js';
import { parseDuration } from '../../../base/units.js';
import { buildQuery, checkNames } from './query.js';
import { buildLayouts } from './layouts.js';
import { buildRequirements } from './requirements.js';
import { tableFrom, tableProblem } from './table.js';
import { checkConf } from './variant.js';
import { locate } from './code.js';
import { isUri } from '../overrides.js';
import { SuiteDocument } from '../document.js';
import { nameProblems } from '../../model/names.js';
import type { WrittenSuite, WrittenTable } from '../schema.js';
import { checkShape } from '../shape.js';
import { readText } from '../text.js';
import type { Suite, Table } from '../../model/types.js';

function buildTable(document: SuiteDocument, name: string, { columns, ...keys }: WrittenTable): Table {
  const path = ['tables', name];
  if (columns) checkNames(document, [...path, 'columns'], 'column');
  const table = tableFrom(name, keys, columns && document.entries([...path, 'columns'], columns));
  const [key, message, remedy] = tableProblem(table) ?? [];
  // With a key removed as unknown or invalid, the cause is already reported.
  const isWhole = document.keys(path).length === Object.keys(keys).length + (columns ? 1 : 0);
  if (key && message && remedy && isWhole)
    document.report(key === 'file' ? path : [...path, key], message, remedy);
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
    layouts: buildLayouts(document, written.layouts),
    conf: written.conf,
    packages: written.packages,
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
  checkConf(document, ['conf'], written.conf);
  for (const [index, jar] of (written.jars ?? []).entries()) {
    const found = isUri(jar) ? jar : await locate(document, ['jars', index], jar, 'file');
    if (found) (suite.jars ??= []).push(found);
  }
  suite.requirements = await buildRequirements(document, written.requirements);
  for (const [id, query] of document.entries(['queries'], written.queries)) {
    suite.queries.push(await buildQuery(document, id, query, { ...suite, generator: written.generator }));
  }
  return { suite: { ...suite, warnings: distinct([...warnings, ...document.warnings]) }, document };
}
