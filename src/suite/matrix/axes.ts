import { InputError } from '../../base/errors.js';
import { nearest, suggest } from '../../base/nearest.js';
import { tableIn } from '../model/arguments.js';
import { KINDS } from '../model/kinds.js';
import { exactNumber, paramValue } from '../model/params.js';
import { presetNamed } from '../model/presets.js';
import { quote } from '../model/problems.js';
import { scan } from '../scan/source.js';
import { WRITING_SINKS } from '../model/types.js';
import type { Format, Query, Scalar, Sink, Suite, Variant } from '../model/types.js';

/** What one value of an axis can set in a cell. */
export interface CellSettings {
  format: Format;
  asStored: boolean;
  /** From a table to the name of its layout. */
  layouts: Record<string, string>;
  params: Record<string, Scalar>;
  conf: Record<string, string>;
  /** From a table, CTE or alias to its join hint. */
  hints: Record<string, string>;
  sink: Sink;
  scale?: number;
  executors?: number;
  spark?: string;
  preset?: string;
}

/** What a suite offers its axes. */
type Offered = Pick<Suite, 'generator' | 'layouts' | 'presets'>;

interface Axis {
  changesAnswer?: boolean;
  /** The value's one spelling. Throws an InputError for a value that the axis cannot take. */
  read: (text: string, query: Query, suite: Offered) => string;
  apply: (settings: CellSettings, value: string) => void;
  /** Whether it can change anything for this variant. If not, the variant's cells go without it. */
  reaches: (variant: Variant) => boolean;
  /** Of the chosen queries, those that --vary gives it to. */
  among?: (queries: Query[]) => Query[];
}

const HINTS = ['broadcast', 'merge', 'shuffle_hash', 'shuffle_replicate_nl', 'none'];
const always = (): boolean => true;
const getsTables = ({ kind }: Variant): boolean => KINDS[kind].language !== undefined;
const readsTables = (variant: Variant): boolean =>
  getsTables(variant) || variant.args.some((arg) => tableIn(arg) !== undefined);
const hasPlan = ({ kind }: Variant): boolean => KINDS[kind].hasPlan;

export function readsOnlyCsv({ kind, inferSchema }: Variant): boolean {
  return KINDS[kind].readsOnlyCsv || inferSchema;
}

function refuse(axis: string, text: string, remedy: string): never {
  throw new InputError(`${quote(text)} is not a value of the axis ${axis}`, remedy);
}

function oneOf(axis: string, values: string[]): Axis['read'] {
  return (text) =>
    values.find((value) => value === text.toLowerCase()) ?? refuse(axis, text, suggest(text, values));
}

function like(axis: string, pattern: RegExp, remedy: string): Axis['read'] {
  return (text) => (pattern.test(text) ? text : refuse(axis, text, remedy));
}

function mentions(variant: Variant, name: string): boolean {
  return (
    hasPlan(variant) &&
    [...variant.tables, ...scan(variant).names].some((one) => one.toLowerCase() === name.toLowerCase())
  );
}

const PLAIN: Record<string, Axis> = {
  format: {
    read: oneOf('format', ['csv', 'parquet']),
    apply: (settings, value) => Object.assign(settings, { format: value, asStored: false }),
    reaches: readsTables,
  },
  sink: {
    // Collected rows cannot be held to a digest of the others.
    read: oneOf('sink', ['discard', ...WRITING_SINKS]),
    apply: (settings, value) => (settings.sink = value as Sink),
    reaches: (variant) => getsTables(variant) && !variant.output,
  },
  scale: {
    changesAnswer: true,
    read: (text) =>
      (exactNumber(text) ?? 0) > 0
        ? String(Number(text))
        : refuse('scale', text, 'Give numbers above 0, such as 0.01,0.1.'),
    apply: (settings, value) => (settings.scale = Number(value)),
    reaches: readsTables,
  },
  executors: {
    read: like('executors', /^[1-9]\d{0,4}$/, 'Give whole numbers above 0, such as 2,4.'),
    apply: (settings, value) => (settings.executors = Number(value)),
    reaches: always,
  },
  preset: {
    read(text, _, suite) {
      presetNamed(text, suite);
      return text;
    },
    apply: (settings, value) => (settings.preset = value),
    reaches: always,
  },
  spark: {
    read: like('spark', /^\d+\.\d+(\.\w+)*$/, 'Give Spark versions, such as 3.5.7,4.1.2.'),
    apply: (settings, value) => (settings.spark = value),
    reaches: always,
  },
};

const PREFIXED: Record<string, (name: string) => Axis> = {
  spark: (key) => ({
    read: (text) => text,
    apply: (settings, value) => (settings.conf[`spark.${key}`] = value),
    reaches: always,
  }),
  hint: (name) => ({
    read: oneOf(`hint.${name}`, HINTS),
    apply(settings, value) {
      if (value !== 'none') settings.hints[name] = value;
    },
    reaches: hasPlan,
    among(queries) {
      const naming = queries.filter(({ variants }) => variants.some((variant) => mentions(variant, name)));
      const joining = naming.filter(({ variants }) => variants.some(({ source }) => /join/i.test(source)));
      return joining.length > 0 ? joining : naming;
    },
  }),
  layout: (table) => ({
    read(text, _, { layouts = {} }) {
      const names = ['default', ...Object.keys(layouts)];
      const remedy = names.length > 1 ? suggest(text, names) : 'Declare it under `layouts` in a suite.yaml.';
      return names.includes(text) ? text : refuse(`layout.${table}`, text, remedy);
    },
    apply(settings, value) {
      if (value !== 'default') settings.layouts[table] = value;
    },
    reaches: (variant) => hasPlan(variant) && !readsOnlyCsv(variant) && variant.tables.includes(table),
  }),
  param: (name) => ({
    changesAnswer: true,
    read: (text, { params }) => String(paramValue(name, text, params)),
    apply: (settings, value) => (settings.params[name] = paramValue(name, value, settings.params)),
    reaches: getsTables,
    among: (queries) => queries.filter((query) => paramNames(query).includes(name)),
  }),
};

function find(axis: string): Axis | undefined {
  if (Object.hasOwn(PLAIN, axis)) return PLAIN[axis];
  const [, prefix = '', name = ''] = /^(\w+)\.(.+)$/.exec(axis) ?? [];
  return Object.hasOwn(PREFIXED, prefix) && name !== '__proto__' ? PREFIXED[prefix]?.(name) : undefined;
}

export function axisNamed(axis: string): Axis {
  const found = find(axis);
  if (found) return found;
  const rest = axis.replace(/^[^.]*/, '');
  const near = rest ? Object.keys(PREFIXED).map((prefix) => prefix + rest) : Object.keys(PLAIN);
  const guess = nearest(axis, near);
  throw new InputError(
    `unknown axis ${quote(axis)}`,
    guess && guess !== axis
      ? `Did you mean ${guess}?`
      : `Use ${Object.keys(PLAIN).join(', ')}, hint.<table>, layout.<table>, param.<name> or a spark.* key.`,
  );
}

/** Cells that differ on such an axis have different right answers. */
export function changesAnswer(axis: string): boolean {
  return find(axis)?.changesAnswer ?? false;
}

/** A query's parameters: those with a default, and those that only an axis gives values. */
export function paramNames({ params, vary }: Pick<Query, 'params' | 'vary'>): string[] {
  const varied = Object.keys(vary).filter((axis) => axis.startsWith('param.'));
  return [...new Set([...Object.keys(params), ...varied.map((axis) => axis.slice('param.'.length))])];
}

/** An axis's values for one query, checked, each in its one spelling. */
export function readAxis(axis: string, texts: string[], query: Query, suite: Offered): string[] {
  const { read } = axisNamed(axis);
  if (axis === 'scale' && !suite.generator) {
    throw new InputError(
      'the axis scale needs generated tables, and this suite has no generator',
      'Run it once for each size of your data, with --data or --table.',
    );
  }
  const values = new Set<string>();
  for (const value of texts.map((text) => read(text, query, suite))) {
    if (values.has(value))
      throw new InputError(`the axis ${axis} has the value ${quote(value)} twice`, 'Give each value once.');
    values.add(value);
  }
  if (values.size === 0) throw new InputError(`the axis ${axis} has no values`, `Write it as ${axis}=V1,V2.`);
  return [...values];
}
