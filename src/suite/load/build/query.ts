import { InputError } from '../../../base/errors.js';
import { distinct } from '../../../base/lists.js';
import { suggest } from '../../../base/nearest.js';
import { axisNamed, changesAnswer, paramNames, readAxis } from '../../matrix/axes.js';
import { buildExpect } from './expect.js';
import { buildVariant, checkTableNames } from './variant.js';
import { combinations } from '../../matrix/cells.js';
import { comparesByName, newQuery } from '../../model/defaults.js';
import type { Path, SuiteDocument } from '../document.js';
import { nameProblems, type Named } from '../../model/names.js';
import { quote } from '../../model/problems.js';
import type { WrittenQuery } from '../schema.js';
import type { Query, Suite } from '../../model/types.js';

/** Checks the names of the mapping at `path`, of which there must be at least one. */
export function checkNames(document: SuiteDocument, path: Path, kind: Named): void {
  const names = document.keys(path);
  if (names.length === 0) document.report(path, `${path.join('.')} is empty`, `Add a ${kind}.`);
  for (const { name, message, remedy } of nameProblems(kind, names))
    document.report([...path, name], message, remedy);
}

function reporting(document: SuiteDocument, path: Path, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    document.report(path, error.message, error.remedy);
  }
}

function checkUseful(axis: string, query: Query): void {
  const { reaches, among } = axisNamed(axis);
  if (query.expect && changesAnswer(axis)) {
    throw new InputError(
      `the axis ${axis} changes the answer, but expect gives only one`,
      'Remove expect, or make a query for each value.',
    );
  }
  if (!query.variants.some(reaches)) {
    throw new InputError(
      `the axis ${axis} changes nothing in the variants of ${query.id}`,
      axis === 'sink'
        ? 'Remove the axis. It is for variants that return their rows, and have no output.'
        : 'Add a sql or dataframe variant, or remove the axis.',
    );
  }
  // A DataFrame's alias may be set in a file that the variant imports.
  if (among?.([query]).length === 0 && !query.variants.some(({ kind }) => kind === 'dataframe')) {
    const hints = distinct(query.variants.flatMap(({ tables }) => tables)).map((table) => `hint.${table}`);
    throw new InputError(`${axis} names no table, CTE or alias of ${query.id}`, suggest(axis, hints));
  }
}

function checkVariant(document: SuiteDocument, { id }: Query, variant: string | undefined): void {
  const variants = document.keys(['queries', id, 'variants']);
  if (variant !== undefined && !variants.includes(variant))
    throw new InputError(`${id} has no variant ${quote(variant)}`, suggest(variant, variants));
}

function addInapplicable(document: SuiteDocument, query: Query, written: WrittenQuery, suite: Suite): void {
  written.inapplicable?.forEach(({ config, variant, reason }, index) =>
    reporting(document, ['queries', query.id, 'inapplicable', index], () => {
      checkVariant(document, query, variant);
      // An axis that the query does not vary may still come from --vary.
      const axes = Object.entries(config).map(
        ([axis, texts]) => [axis, readAxis(axis, texts, query, suite)] as [string, string[]],
      );
      for (const one of combinations(axes)) query.inapplicable.push({ config: one, variant, reason });
    }),
  );
}

function checkAnswerKeys(document: SuiteDocument, query: Query): void {
  const path = ['queries', query.id];
  reporting(document, [...path, 'reference'], () => checkVariant(document, query, query.reference));
  if (query.tiesAtLimit && !query.orderedBy) {
    const message = 'tiesAtLimit needs the columns that rows tie on';
    document.report([...path, 'tiesAtLimit'], message, 'Name them, as in ordered: [revenue].');
  }
  if (query.deterministic === false && query.expect) {
    const message = 'deterministic: false checks no answer, so expect would do nothing';
    document.report([...path, 'deterministic'], message, 'Remove one of the two.');
  }
}

export async function buildQuery(
  document: SuiteDocument,
  id: string,
  written: WrittenQuery,
  suite: Suite,
  scale?: number,
): Promise<Query> {
  const path = ['queries', id];
  const defaults = newQuery(id);
  const query: Query = {
    ...defaults,
    title: written.title,
    params: written.params ?? {},
    reference: written.reference,
    ordered: Boolean(written.ordered),
    orderedBy: Array.isArray(written.ordered) ? written.ordered : undefined,
    unordered: written.ordered === false || undefined,
    key: written.key,
    tiesAtLimit: written.tiesAtLimit || undefined,
    ignore: written.ignore,
    anyListOrder: written.anyListOrder,
    deterministic: written.deterministic === false ? false : undefined,
    toleranceStated: written.tolerance && true,
    sink: written.sink ?? defaults.sink,
    tolerance: {
      relative: written.tolerance?.relative ?? defaults.tolerance.relative,
      absolute: written.tolerance?.absolute ?? defaults.tolerance.absolute,
    },
    ...(await buildExpect(document, [...path, 'expect'], written, {
      id,
      scale: written.vary?.scale ? undefined : scale,
      generator: suite.generator,
    })),
  };
  checkTableNames(document, [...path, 'tables'], written.tables);
  checkNames(document, [...path, 'variants'], 'variant');
  checkAnswerKeys(document, query);
  const params = [
    ...document.keys([...path, 'params']),
    ...paramNames({ params: {}, vary: written.vary ?? {} }),
  ];
  for (const [name, one] of document.entries([...path, 'variants'], written.variants)) {
    const variant = await buildVariant(document, [...path, 'variants', name], one, {
      id,
      params,
      tables: written.tables,
      setup: written.setup,
      output: written.output,
      variables: suite.variables,
    });
    if (variant) query.variants.push(variant);
  }
  query.byName = query.expect ? undefined : comparesByName(query);
  if (query.ordered && query.variants.some(({ output }) => output))
    document.report([...path, 'ordered'], "an output's rows have no order to compare", 'Remove `ordered`.');
  const whole = query.variants.length === document.keys([...path, 'variants']).length;
  for (const [axis, texts] of document.entries([...path, 'vary'], written.vary)) {
    reporting(document, [...path, 'vary', axis], () => {
      query.vary[axis] = readAxis(axis, texts, query, suite);
      if (whole) checkUseful(axis, query);
    });
  }
  addInapplicable(document, query, written, suite);
  return query;
}
