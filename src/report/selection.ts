import { basename, dirname, join } from 'node:path';
import { InputError } from '../base/errors.js';
import { suggest } from '../base/nearest.js';
import { plural } from '../base/units.js';
import { amountOf, type Price } from '../eventlog/cost.js';
import type { Cell, QueryRecord, Run, Sample } from '../results/types.js';
import { oneLine } from './escape.js';
import type { FigureOptions } from './figures/choose.js';
import type { LabelledRun } from './figures/points.js';
import { distinct } from '../base/lists.js';

/** Runs are named by `labels`, or else by as much of their folders' paths as tells them apart. */
export function labelRuns(runs: { dir: string; run: Run }[], labels?: string[]): LabelledRun[] {
  const apart = (names: string[]): boolean => distinct(names).length === runs.length;
  if (labels && !(labels.length === runs.length && apart(labels))) {
    throw new InputError(
      `--label gives ${plural(distinct(labels).length, 'different name')} for ${plural(runs.length, 'run')}`,
      'Give each run a name of its own, such as --label before,after.',
    );
  }
  const folders = runs.map(({ dir }) => basename(dir));
  const withParents = runs.map(({ dir }) => join(basename(dirname(dir)), basename(dir)));
  const names = labels ?? [folders, withParents].find(apart);
  return runs.map(({ run }, index) => ({ run, label: names?.[index] ?? `run ${index + 1}` }));
}

const variantsOf = (cells: Cell[]): string[] => distinct(cells.map(({ variant }) => variant));

/** `refusal` words the first of `names` that is not known. */
function checkKnown(names: string[], known: string[], refusal: (name: string) => string): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(refusal(unknown), suggest(unknown, known));
}

/** Refuses a query or a variant that would draw nothing. */
export function checkSelection(runs: LabelledRun[], { queries, variants = [] }: FigureOptions): void {
  const cells = runs.flatMap(({ run }) => run.cells);
  const where = runs.length > 1 ? 'these runs' : 'this run';
  const known = distinct(cells.map(({ query }) => query));
  checkKnown(queries ?? [], known, (name) => `there is no query ${name} in ${where}`);
  const chosen = cells.filter(({ query }) => queries?.includes(query) ?? true);
  const within = queries?.join(', ') ?? where;
  checkKnown(variants, variantsOf(chosen), (name) => `there is no variant ${name} in ${within}`);
}

/** Refuses a name that no figure would show, and a text under which two things could not be told apart. */
export function checkRenames(runs: LabelledRun[], rename: Record<string, string> = {}): void {
  const cells = runs.flatMap(({ run }) => run.cells);
  const axes = distinct(cells.flatMap(({ config }) => Object.keys(config)));
  const kinds = [
    cells.map(({ query }) => query),
    cells.map(({ variant }) => variant),
    runs.map(({ label }) => label),
    axes,
    ...axes.map((axis) => cells.flatMap(({ config }) => config[axis] ?? [])),
    ['seconds', 'synthetic'],
  ].map(distinct);
  const texts = new Map(Object.entries(rename));
  for (const [name, text] of texts) {
    checkKnown([name], kinds.flat(), () => `--rename: there is no query, variant, axis or value ${name}`);
    if (text.trim() === '')
      throw new InputError(`--rename gives ${name} no text`, `Write it as ${name}=TEXT.`);
    const twin = kinds
      .flatMap((kind) => (kind.includes(name) ? kind : []))
      .find((other) => other !== name && oneLine(texts.get(other) ?? other) === oneLine(text));
    if (twin !== undefined)
      throw new InputError(
        `--rename would show both ${name} and ${twin} as ${text}`,
        'Give each a text of its own.',
      );
  }
}

/** The run with other names for its variants, for a report whose figures have them too. */
export function withVariantNames(run: Run, rename: Record<string, string>): Run {
  checkKnown(Object.keys(rename), variantsOf(run.cells), (name) => `--rename: there is no variant ${name}`);
  checkRenames([{ run, label: '' }], rename);
  const texts = new Map(Object.entries(rename));
  const named = (id: string): string => texts.get(id) ?? id;
  const inCell = (cell: Cell): Cell => ({ ...cell, variant: named(cell.variant) });
  const inQuery = (query: QueryRecord): QueryRecord => ({
    ...query,
    reference: query.reference && named(query.reference),
    variants: query.variants.map((variant) => ({ ...variant, id: named(variant.id) })),
  });
  const { cells, queries, against } = run;
  return {
    ...run,
    cells: cells.map(inCell),
    queries: queries.map(inQuery),
    against: against && {
      ...against,
      cells: against.cells.map(inCell),
      queries: against.queries?.map(inQuery),
    },
  };
}

/** Gives each sample's cost its price. */
export function withPrices(run: Run, price: Price): Run {
  const priced = (one: Sample): Sample =>
    one.cost ? { ...one, cost: { ...one.cost, price: amountOf(one.cost, price) } } : one;
  return { ...run, cells: run.cells.map((cell) => ({ ...cell, samples: cell.samples.map(priced) })) };
}
