import { InputError } from '../../base/errors.js';
import { formatCount } from '../../base/units.js';
import { axisNamed, readsOnlyCsv, type CellSettings } from './axes.js';
import { MAX_CELLS } from '../model/limits.js';
import { presetNamed } from '../model/presets.js';
import type { Config, Preset, Query, Suite, Variant } from '../model/types.js';

export interface PlannedCell extends CellSettings {
  query: Query;
  variant: Variant;
  config: Config;
  /** What its preset adds. */
  added?: Preset;
  /** Why the suite declares that this cell does not apply. */
  inapplicable?: string;
}

type Axes = [axis: string, values: string[]][];

/** The values of a `format` axis that are this variant's to measure. */
function formatsFor(variant: Variant, query: Query, formats: string[]): string[] {
  if (readsOnlyCsv(variant)) return ['csv'];
  // sql-csv is not run on Parquet when sql-parquet, the same in all else, is there to do it.
  const essence = ({ file, kind, conf, inferSchema, join, function: name, args }: Variant): string =>
    JSON.stringify([file, kind, conf, inferSchema, join, name, args]);
  const twins = query.variants.filter(
    (other) => other.format !== variant.format && essence(other) === essence(variant),
  );
  return formats.filter((format) => !twins.some((twin) => twin.format === format));
}

function axesOf(variant: Variant, query: Query): Axes {
  return Object.entries(query.vary)
    .filter(([axis]) => axisNamed(axis).reaches(variant))
    .map(([axis, values]) => [axis, axis === 'format' ? formatsFor(variant, query, values) : values]);
}

/** A cell that says which format it reads cannot be given another by its layout. */
function layoutClash({ asStored, format, layouts }: PlannedCell, suite: Suite): string | undefined {
  const other = Object.values(layouts).find((name) => suite.layouts?.[name]?.format !== format);
  if (asStored || other === undefined) return undefined;
  return `it reads ${format}, and layout ${other} is ${suite.layouts?.[other]?.format}`;
}

function operatorsClash({ variant, added }: PlannedCell): string | undefined {
  const mark = variant.kind === 'rdd' && added?.operators;
  return mark ? `an rdd variant has no plan in which ${mark} could run` : undefined;
}

function planCell(suite: Suite, query: Query, variant: Variant, config: Config): PlannedCell {
  const cell: PlannedCell = {
    query,
    variant,
    config,
    format: variant.format,
    asStored: variant.asStored,
    layouts: {},
    sink: query.sink,
    params: { ...query.params },
    conf: { ...variant.conf },
    hints: {},
    preset: suite.preset,
  };
  for (const [axis, value] of Object.entries(config)) axisNamed(axis).apply(cell, value);
  if (cell.preset !== undefined) cell.added = presetNamed(cell.preset, suite);
  if (cell.added?.spark && cell.spark)
    throw new InputError(
      `preset ${cell.preset} names its own Spark, so the axis spark cannot vary it`,
      'Leave out one of the two.',
    );
  cell.spark ??= cell.added?.spark;
  const rule = query.inapplicable.find(
    (one) =>
      (one.variant ?? variant.id) === variant.id &&
      Object.entries(one.config).every(([axis, value]) => config[axis] === value),
  );
  const reason = rule
    ? (rule.reason ?? 'the suite declares that this cell does not apply')
    : (layoutClash(cell, suite) ?? operatorsClash(cell));
  if (reason) cell.inapplicable = reason;
  return cell;
}

function countOf(axes: Axes): number {
  return axes.reduce((product, [, values]) => product * values.length, 1);
}

/** Cells are counted before any is made, since a few axes multiply to millions. */
function checkCount(count: number): void {
  if (count <= MAX_CELLS) return;
  throw new InputError(
    `there would be ${formatCount(count)} cells, over the limit of ${formatCount(MAX_CELLS)}`,
    'Vary fewer axes or values at once, or choose with --query and --variant.',
  );
}

/** Every choice of one value for each axis. */
export function combinations(axes: Axes): Config[] {
  checkCount(countOf(axes));
  return axes.reduce<Config[]>(
    (configs, [axis, values]) =>
      configs.flatMap((config) => values.map((value) => ({ ...config, [axis]: value }))),
    [{}],
  );
}

/** Every query x variant x config, in the suite's order. */
export function expandCells(suite: Suite): PlannedCell[] {
  const rows = suite.queries.flatMap((query) =>
    query.variants.map((variant) => ({ query, variant, axes: axesOf(variant, query) })),
  );
  checkCount(rows.reduce((sum, { axes }) => sum + countOf(axes), 0));
  return rows.flatMap(({ query, variant, axes }) =>
    combinations(axes).map((config) => planCell(suite, query, variant, config)),
  );
}
