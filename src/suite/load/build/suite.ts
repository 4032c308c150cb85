import { dirname } from 'node:path';
import { distinct } from '../../../base/lists.js';
import { parseDuration } from '../../../base/units.js';
import { buildQuery, checkNames } from './query.js';
import { buildLayouts } from './layouts.js';
import { buildAdditions, buildPresets } from './libraries.js';
import { tableFrom, tableProblem } from './table.js';
import { locate, rootAndRest } from './code.js';
import { queryFiles, sourceOf, sqlFilesIn } from '../files/names.js';
import { variablesOf, type Overrides } from '../overrides.js';
import { SuiteDocument } from '../document.js';
import { nameProblems } from '../../model/names.js';
import { quote } from '../../model/problems.js';
import { suiteSchema, type WrittenSuite, type WrittenTable } from '../schema.js';
import { checkShape } from '../shape.js';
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

/** With its artifacts, and the queries that `queryFiles` stands for. */
async function readDocument(
  file: string,
  text: string,
  { relocate, fetch }: Overrides,
): Promise<SuiteDocument> {
  const { value } = new SuiteDocument(file, text);
  const { data } = suiteSchema.pick({ queryFiles: true, artifacts: true }).loose().safeParse(value);
  if (data?.artifacts && !fetch) return new SuiteDocument(file, text, { relocate, artifacts: null });
  const artifacts: Record<string, string> = {};
  for (const [name, artifact] of Object.entries(data?.artifacts ?? {}))
    if (fetch) artifacts[name] = await fetch(artifact);

  const dir = dirname(file);
  const files = new Set<string>();
  const idle: string[] = [];
  for (const pattern of data?.queryFiles ?? []) {
    const isExclusion = pattern.startsWith('!');
    const [root, rest] = rootAndRest(isExclusion ? pattern.slice(1) : pattern, dir, artifacts);
    const found = await sqlFilesIn(root, [rest]);
    for (const one of found) files[isExclusion ? 'delete' : 'add'](one);
    if (found.length === 0 && !isExclusion) idle.push(pattern);
  }
  const document = new SuiteDocument(file, text, { relocate, artifacts, files: queryFiles([...files], dir) });
  for (const pattern of idle) {
    const remedy = "Write it from the suite file's folder, such as sql/*.sql.";
    document.report(['queryFiles'], `${quote(pattern)} matches no SQL file`, remedy);
  }
  return document;
}

/** Reads a suite file as far as it can be read. The suite is fit to run only if the document has no problems. */
export async function buildSuite(
  file: string,
  overrides: Overrides = {},
): Promise<{ suite: Suite; document: SuiteDocument }> {
  const warnings: string[] = [];
  const document = await readDocument(file, await sourceOf(file, warnings), overrides);
  const written = checkShape(document);
  const suite: Suite = {
    name: written.name ?? 'suite',
    title: written.title,
    note: written.note,
    artifacts: document.outside.artifacts,
    file,
    dir: dirname(file),
    generator: written.generator && (await locate(document, ['generator'], written.generator, 'folder')),
    imports: [],
    allowWrites: written.allowWrites,
    tables: Object.fromEntries(
      document
        .entries(['tables'], written.tables)
        .map(([name, table]) => [name, buildTable(document, name, table)]),
    ),
    layouts: buildLayouts(document, written.layouts),
    variables: written.variables,
    queries: [],
    measure: buildMeasure(written.measure),
  };
  for (const { message, remedy } of nameProblems('suite', [suite.name]))
    document.report(['name'], message, remedy);
  if (document.keys(['tables']).length > 0) checkNames(document, ['tables'], 'table');
  if (document.keys(['variables']).length > 0) checkNames(document, ['variables'], 'variable');
  if (written.queries && suite.artifacts !== null) checkNames(document, ['queries'], 'query');
  for (const [index, folder] of (written.imports ?? []).entries()) {
    const found = await locate(document, ['imports', index], folder, 'folder');
    if (found) suite.imports.push(found);
  }
  Object.assign(suite, await buildAdditions(document, [], written));
  suite.presets = await buildPresets(document, written.presets);
  const offered = { ...suite, generator: written.generator, variables: variablesOf(suite, overrides) };
  for (const [id, query] of document.entries(['queries'], written.queries)) {
    suite.queries.push(await buildQuery(document, id, query, offered, overrides.scale));
  }
  return { suite: { ...suite, warnings: distinct([...warnings, ...document.warnings]) }, document };
}
