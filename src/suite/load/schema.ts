import { z } from 'zod';
import { suggest } from '../../base/nearest.js';
import { parseDuration } from '../../base/units.js';
import { COLUMN_TYPES, columnType } from '../model/column-types.js';
import { exactNumber } from '../model/params.js';
import { LAYOUT_FORMATS, SINKS, TABLE_FORMATS } from '../model/types.js';

// A check's message completes "<key> must be ...". A line break in it starts the remedy.

const JOINS = [
  'BroadcastHashJoin',
  'SortMergeJoin',
  'ShuffledHashJoin',
  'BroadcastNestedLoopJoin',
  'CartesianProduct',
];
const TRUTH = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

/** Scalars arrive as the text that was written. What `convert` cannot read is left for `schema` to refuse. */
function fromText<T extends z.ZodType>(convert: (text: string) => unknown, schema: T): z.ZodPreprocess<T> {
  return z.preprocess((value) => (typeof value === 'string' ? (convert(value) ?? value) : value), schema);
}

function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => suggest(key, Object.keys(shape))).join('\n')
        : `a mapping\nIts keys are ${Object.keys(shape).join(', ')}.`,
  });
}

function named<T extends z.ZodType>(schema: T, example: string): z.ZodRecord<z.ZodString, T> {
  return z.record(z.string(), schema, `a mapping\nWrite it like { ${example} }.`);
}

function choice<const T extends string>(values: readonly T[]): z.ZodEnum<{ [K in T]: K }> {
  const expected = values.length > 2 ? 'a known value' : values.map((value) => `"${value}"`).join(' or ');
  return z.enum(values, {
    error: ({ input }) => `${expected}\n${suggest(String(input), values)}`,
  });
}

/** One value stands for a list of one. */
function list<T extends z.ZodType>(item: T, least = 0): z.ZodType<z.output<T>[]> {
  const many = z.array(item).min(least, 'a list of at least one value');
  return z.union([many, item.transform((one) => [one])], 'a value, or a list of values');
}

function whole(least: number, most: number): z.ZodType<number> {
  const message = `a whole number from ${least} to ${most}`;
  return fromText(exactNumber, z.int(message).min(least, message).max(most, message));
}

const scalarOr = (message: string) => z.union([z.string(), z.number(), z.boolean()], message);
const scalar = scalarOr('text, a number, or true or false');
const anyText = scalar.transform(String);
const text = z.string('text').min(1, 'some text');
const flag = fromText((word) => TRUTH.get(word.toLowerCase()), z.boolean('true or false'));
const fraction = fromText(exactNumber, z.number('a number, such as 1e-6').min(0, '0 or more'));

const type = text
  .refine((written) => columnType(written) !== undefined, {
    error: ({ input }) => `a column type\n${suggest(String(input), [...COLUMN_TYPES, 'decimal(18,2)'])}`,
  })
  .meta({ examples: [...COLUMN_TYPES, 'decimal(18,2)'] });

const bound = fromText(exactNumber, z.number('a number'));

const column = z.union(
  [
    type,
    mapping({
      type,
      min: bound.optional().describe('The least valid value.'),
      max: bound.optional().describe('The greatest valid value.'),
      means: text.optional().describe('What a valid value is, such as "a longitude", for messages.'),
    }),
  ],
  'a column type, such as bigint',
);

export const tableSchema = mapping({
  file: list(text, 1).optional().describe('A path, glob or URI, or a list of them.'),
  catalog: text
    .optional()
    .describe("In place of file: the table's name in a catalog, such as prod.sales.orders."),
  format: choice(TABLE_FORMATS).optional().describe('Told from the content if it is left out.'),
  columns: named(column, 'id: bigint, name: string')
    .optional()
    .describe('Names and types. Optional if there is a header.'),
  types: named(type, 'version: string')
    .optional()
    .describe('In place of columns: the types of some columns of a CSV. The others are inferred.'),
  rename: named(text, 'stored_name: name')
    .optional()
    .describe('Of Parquet: other names for some of its columns.'),
  header: flag.optional().describe('Whether the first row names the columns.'),
  delimiter: fromText(
    (word) => (/^(\\t|tab)$/i.test(word) ? '\t' : word),
    text.regex(/^[^"\r\n]$/, 'one character, such as ";"\nPut it in quotes. A tab is "\\t".'),
  )
    .optional()
    .describe('The character between fields.'),
  escape: choice(['"', '\\']).optional().describe('What stands before a quote inside a quoted field.'),
  decimal: choice(['.', ',']).optional().describe('The decimal mark.'),
  encoding: text.optional().describe('Such as utf-8, utf-16le or windows-1252.'),
  skipLines: whole(0, 10_000).optional().describe('Lines above the header, or above the first row.'),
  dateFormat: text.optional().describe('A pattern such as dd/MM/yyyy.'),
  nulls: list(anyText).optional().describe('Texts that mean null, besides the empty field.'),
  badRows: choice(['stop', 'skip']).optional().describe('Stop at broken rows, or skip and count them.'),
});

const layout = mapping({
  format: choice(LAYOUT_FORMATS).optional().describe('Parquet if it is left out.'),
  partitionBy: list(anyText, 1).optional().describe('Columns whose values each get a folder.'),
  sortBy: list(anyText, 1).optional().describe('Columns that the rows are sorted by.'),
  bucketBy: list(anyText, 1).optional().describe('Columns whose hash chooses a bucket.'),
  buckets: whole(1, 10_000).optional().describe('The number of buckets.'),
  compression: text.optional().describe('Such as zstd, snappy or none.'),
  files: whole(1, 10_000).optional().describe('The number of files, in each partition if there are any.'),
});

const conf = named(anyText, 'spark.sql.adaptive.enabled: false');

const setup = text.describe('A SQL or Python file that runs before each execution, untimed.');

const output = mapping({
  table: text
    .regex(
      /^\w+$/,
      'a name of letters, digits and _\nLeave out the database: the table is made in a scratch one.',
    )
    .optional()
    .describe('The table that is written, in the scratch database.'),
  format: choice(TABLE_FORMATS).optional().describe('The format of the folder in the parameter `output`.'),
  options: named(anyText, 'header: true').optional().describe("Options of Spark's reader for that folder."),
}).describe('What is written, whose rows are the answer.');

const variant = mapping({
  sql: text.optional().describe('A file of SQL statements.'),
  dataframe: text.optional().describe('A Python file whose run(tables, params) is given DataFrames.'),
  rdd: text.optional().describe('A Python file whose run(tables, params) is given RDDs of lists of strings.'),
  submit: text.optional().describe('A whole Spark application, .py or .jar, timed cold.'),
  format: choice(['csv', 'parquet'])
    .optional()
    .describe('The form that it reads. Without it, a typed table is read as it is stored.'),
  function: text
    .regex(/^[\p{L}_][\p{L}\p{N}_]*$/u, 'the name of a function')
    .optional()
    .describe('The function of a Python file to call in place of run.'),
  setup: setup.optional(),
  output: output.optional(),
  optional: flag.optional().describe('Run it only with --all, or when --variant names it.'),
  inferSchema: flag.optional().describe("Infer the CSV's schema inside each sample."),
  conf: conf.optional().describe('Spark settings.'),
  join: choice(JOINS).optional().describe('A join operator that the final plan must show.'),
  tables: list(text).optional().describe('The tables it reads, where its source does not show them.'),
  args: list(scalarOr('text\nPut an argument such as {output} in quotes.').transform(String))
    .optional()
    .describe("A submit variant's arguments. {table:name} and {output} stand for URIs."),
  class: text.optional().describe("A jar's main class."),
});

const tolerance = mapping({
  relative: fraction.optional().describe('As a fraction of the larger value.'),
  absolute: fraction.optional().describe('For values near zero.'),
});

const inapplicable = mapping({
  config: named(list(anyText, 1), 'hint.stations: merge').describe('The axis values that do not apply.'),
  variant: anyText.optional().describe('Only in this variant.'),
  reason: text.optional().describe('Shown beside the cell.'),
});

const anyTolerance = z.union(
  [tolerance, fraction.transform((relative) => ({ relative, absolute: undefined }))],
  'a number of 0 or more, such as 1e-6',
);

const { header, delimiter, skipLines, nulls } = tableSchema.shape;

const expected = mapping({
  file: text.describe('Its path, in which {query} stands for the name of the query.'),
  scale: bound.optional().describe('It holds only for generated data of this scale.'),
  tolerance: anyTolerance.optional().describe("In place of the query's, against this file alone."),
  ...{ header, delimiter, skipLines, nulls },
});

const query = mapping({
  title: text.optional().describe('Shown in tables and charts.'),
  params: named(scalar, 'since: 2020').optional().describe('Parameters and their default values.'),
  reference: anyText
    .optional()
    .describe('The variant whose answer is right, and against which ratios are given.'),
  ordered: z
    .union([flag, z.array(anyText).min(1)], 'true or false, or a list of columns such as [revenue]')
    .optional()
    .describe(
      'Whether the order of rows is part of the answer, or the columns that they are ordered by. Without it, sorts must not conflict.',
    ),
  tiesAtLimit: flag.optional().describe('A LIMIT may keep any of the rows that tie with its last.'),
  anyListOrder: list(anyText).optional().describe('Columns whose lists may hold their items in any order.'),
  ignore: list(anyText).optional().describe('Columns that are computed and timed, but not compared.'),
  key: list(anyText)
    .optional()
    .describe('Columns that tell rows apart, by which a mismatch counts its changes.'),
  deterministic: flag.optional().describe('false leaves the answer unchecked.'),
  sink: choice(SINKS).optional().describe('Use discard for a large answer, or a format to time writing it.'),
  setup: setup.optional(),
  output: output.optional(),
  tolerance: anyTolerance
    .optional()
    .describe('How far floats and decimals may differ. A number is the relative tolerance.'),
  expect: z
    .union([text, list(expected, 1)], 'a file, or a mapping with the key file')
    .optional()
    .describe('A CSV file that holds the right answer, or one for each scale.'),
  vary: named(list(anyText, 1), 'format: [csv, parquet]').optional().describe('Axes and their values.'),
  inapplicable: list(inapplicable).optional().describe('Cells that are known not to apply.'),
  tables: list(text)
    .optional()
    .describe('The tables that its variants read, where their source does not show them.'),
  variants: named(variant, 'plain: { sql: plain.sql }').describe('The ways to compute the answer, by name.'),
});

const measure = mapping({
  trials: whole(1, 1000).optional().describe('Repetitions, each in fresh Spark applications.'),
  warmups: whole(0, 1000).optional().describe('Untimed passes in each trial.'),
  samples: whole(1, 1000).optional().describe('Timed passes in each trial.'),
  timeout: anyText
    .refine((written) => parseDuration(written) !== undefined, 'a duration such as 90s, 10m or 1h')
    .optional()
    .describe('The limit on one execution of a cell.'),
});

const additions = {
  conf: conf.optional().describe('Spark settings.'),
  packages: list(
    text.regex(/^[\w.-]+:[\w.-]+:[\w.+-]+$/, 'a Maven coordinate\nWrite it as group:artifact:version.'),
  )
    .optional()
    .describe('Maven packages, as group:artifact:version.'),
  jars: list(text).optional().describe('Jar files.'),
  requirements: list(text).optional().describe('Python packages as pip names them, or a requirements.txt.'),
};

const preset = mapping({
  spark: text
    .regex(/^\d+(\.\w+)*$/, 'a version of Spark, such as 4.1')
    .optional()
    .describe('A version of Spark.'),
  ...additions,
  operators: text
    .optional()
    .describe("Text that some operator's name must have in each final plan, such as Comet."),
});

const artifact = mapping({
  maven: text
    .regex(
      /^\w[\w.-]*(:\w[\w.+-]*){2,3}$/,
      'a Maven coordinate\nWrite it as group:artifact:version, and perhaps :classifier.',
    )
    .describe('A jar, as group:artifact:version or group:artifact:version:classifier.'),
  sha256: text
    .regex(/^[\da-f]{64}$/, 'a SHA-256 checksum\nsha256sum prints it.')
    .describe("The jar's checksum."),
  files: list(text, 1).describe('Globs of the files to take from it.'),
});

export const suiteSchema = mapping({
  version: fromText(exactNumber, z.literal(1, '1\nThis bench reads suites of version 1.')).describe(
    'The version of this format.',
  ),
  name: text.describe('Names the folder of its runs.'),
  title: text.optional().describe('Shown in reports.'),
  note: text.optional().describe('Stands wherever its results do.'),
  artifacts: named(artifact, 'texts: { maven: ... }')
    .optional()
    .describe('Files from Maven, which paths name as NAME:path.'),
  presets: named(preset, 'fast: { conf: ... }')
    .optional()
    .describe('Sets of settings and libraries, for the axis preset.'),
  generator: text
    .optional()
    .describe('The folder of the generator that makes the tables when none are brought.'),
  imports: list(text).optional().describe('Folders that Python variants may import from.'),
  allowWrites: list(text)
    .optional()
    .describe('Paths, URIs, tables and formats that its code may really write to.'),
  ...additions,
  variables: named(anyText, 'run_date: 2024-06-01').optional().describe('Values for ${name} in SQL.'),
  queryFiles: list(text, 1).optional().describe('Globs of SQL files, each of which is a query.'),
  defaults: query.partial().optional().describe('Keys for every query that does not give its own.'),
  layouts: named(layout, 'by-day: { partitionBy: [day] }')
    .optional()
    .describe('Ways to store a table, for the axis layout.<table>.'),
  tables: named(tableSchema, 'orders: { file: orders.csv }').optional().describe('The inputs, by name.'),
  queries: named(query, 'spend: { variants: ... }').describe('The questions, by name.'),
  measure: measure.optional().describe('Defaults for the options of the same names.'),
}).meta({ title: 'sparkbench suite' });

export type WrittenSuite = z.output<typeof suiteSchema>;
export type WrittenPreset = z.output<typeof preset>;
export type WrittenTable = z.output<typeof tableSchema>;
export type WrittenColumn = z.output<typeof column>;
export type WrittenQuery = z.output<typeof query>;
export type WrittenVariant = z.output<typeof variant>;

/** For editors. */
export function jsonSchema(): object {
  // `queryFiles` and `defaults` may supply these.
  const written = suiteSchema.extend({
    queries: named(query.partial({ variants: true }), '')
      .optional()
      .describe(suiteSchema.shape.queries.description ?? ''),
  });
  return z.toJSONSchema(written.meta(suiteSchema.meta() ?? {}), { io: 'input', target: 'draft-7' });
}
