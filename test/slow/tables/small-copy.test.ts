// The Parquet that PyArrow writes for a small table, against Spark's own reading of the CSV.
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newHome } from '../../support/bench.js';
import { Queries } from '../../support/queries.js';

const oneOf = (...texts: string[]) => fc.constantFrom(...texts);
const whole = (bits: bigint) => fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n).map(String);
const decimal = (digits: number, places: number) =>
  fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n).map((n) => {
    const text = String(n < 0 ? -n : n).padStart(places + 1, '0');
    return `${n < 0 ? '-' : ''}${text.slice(0, text.length - places)}.${text.slice(text.length - places)}`;
  });
const moments = fc
  .date({ min: new Date('0001-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true })
  .map((date) => date.toISOString());
const NOT_PLAIN = oneOf('NaN', 'Infinity', '-Infinity', '-0.0', '0.0');

const VALUES: Record<string, fc.Arbitrary<string>> = {
  string: fc.string({ unit: oneOf(...'a"\\,# \t\né😀\ufeff\u2028\x01'), maxLength: 4 }),
  boolean: oneOf('true', 'false'),
  tinyint: whole(8n),
  smallint: whole(16n),
  int: whole(32n),
  bigint: whole(64n),
  float: fc.oneof(fc.float().map(String), NOT_PLAIN),
  double: fc.oneof(fc.double().map(String), NOT_PLAIN),
  'decimal(3,3)': decimal(3, 3),
  'decimal(9,2)': decimal(9, 2),
  'decimal(18,0)': decimal(18, 0),
  'decimal(19,4)': decimal(19, 4),
  'decimal(38,10)': decimal(38, 10),
  date: fc.oneof(
    moments.map((text) => text.slice(0, 10)),
    oneOf('0001-01-01', '1582-10-10', '9999-12-31'),
  ),
  timestamp: fc.oneof(
    moments.map((text) => text.replace('Z', '123Z')),
    oneOf('0001-01-01 00:00:00', '1582-10-10 12:00:00', '1969-12-31 23:59:59.999999', '2024-03-10 02:30:00'),
  ),
};
const TYPES = Object.keys(VALUES);
const ODD_NAMES = ['a b', 'a.b', 'x`y', 'say "hi"', "it's", 'é,;{}()=', 'select', '1', 'c0', 'Größe'];

interface Made {
  types: string[];
  names?: string[];
  rows: string[][];
}

function randomRows(types: string[], count: number, seed: number): string[][] {
  const row = fc.tuple(...types.map((type) => fc.option(VALUES[type], { nil: '' })));
  return fc.sample(row, { seed, numRuns: count });
}

const few = randomRows(TYPES, 12, 2);
const plainTypes = TYPES.slice(1);
const TABLES: Record<string, Made> = {
  varied: { types: TYPES, names: ODD_NAMES, rows: randomRows(TYPES, 1500, 1) },
  // Written with dictionaries.
  repeated: { types: TYPES, rows: Array(100).fill(few).flat() },
  one_line: { types: TYPES, rows: randomRows(TYPES, 300, 3).filter(([text]) => !text.includes('\n')) },
  zeros: {
    types: ['double', 'float'],
    rows: Array(200)
      .fill([
        ['0.0', '-0.0'],
        ['-0.0', '0.0'],
        ['NaN', 'NaN'],
      ])
      .flat(),
  },
  nulls: { types: TYPES, rows: [['x', ...plainTypes.map(() => '')]] },
  lone_text: { types: ['string'], rows: [['\ufeffa'], [''], [' '], ['#'], ['\\'], ['\\N']] },
  lone_number: { types: ['int'], rows: [[''], ['1'], ['']] },
  empty: { types: TYPES, rows: [] },
};

/** The types, each row in three zones, and what filters find, all as text. Parquet is read as an application would. */
const SEEN = `
from functools import reduce
from pyspark.sql import DataFrame, functions as F

def run(tables, params):
    seen = []
    for name in ${JSON.stringify(Object.keys(TABLES))}:
        given = tables[name]
        spark, file = given.sparkSession, given.inputFiles()[0]
        inferred = spark.read.parquet(file.rsplit("/", 1)[0]) if file.endswith(".parquet") else given
        seen.append((name, "types", inferred.schema.json()))
        frame = given.toDF(*(f"v{at}" for at in range(len(given.columns))))
        for zone in ("Asia/Kathmandu", "America/Los_Angeles", "UTC"):
            spark.conf.set("spark.sql.session.timeZone", zone)
            rows = frame.select([F.col(column).cast("string") for column in frame.columns]).collect()
            seen += [(name, f"row {at} in {zone}", repr(row)) for at, row in enumerate(rows)]
        if name not in ("repeated", "zeros"):
            continue
        for at, field in enumerate(frame.schema):
            column = F.col(field.name)
            values = [F.lit(text).cast(field.dataType) for text in sorted({row[at] for row in rows} - {None})]
            tests = [test for value in values[:2] + values[-1:] for test in (column == value, column > value)]
            found = [frame.where(test).select(F.lit(str(test)).alias("test")) for test in [column.isNull(), *tests]]
            seen += [(name, test, str(n)) for test, n in reduce(DataFrame.union, found).groupBy("test").count().collect()]
    return spark.createDataFrame(seen, "name string, what string, value string")
`;

function suiteOf(made: Record<string, Made>): Queries {
  const files: Record<string, string> = {};
  const tables = Object.entries(made).map(([table, { types, names: given = [], rows }]) => {
    const names = types.map((_, at) => given[at] ?? `v${at}`);
    files[`${table}.csv`] = stringify([names, ...rows], { quoted: true, quoted_empty: true });
    const columns = Object.fromEntries(names.map((name, at) => [name, types[at]]));
    return [table, { file: `${table}.csv`, escape: '"', decimal: '.', header: true, columns }];
  });
  return new Queries(files, { tables: Object.fromEntries(tables) });
}

const inNewHome = () => ({ env: { SPARKBENCH_HOME: newHome() } });

test.each(['3.5', '4.1'])('Spark %s reads from it what it reads from the CSV', async (version) => {
  const suite = suiteOf(TABLES);
  suite.add('seen', {
    csv: ['dataframe', SEEN, { format: 'csv' }],
    parquet: ['dataframe', SEEN, { format: 'parquet' }],
  });
  const ran = await suite.run(['--smoke', '--spark', version], inNewHome());
  expect(ran.heading('seen'), ran.stdout).toContain('2 variants agree');
  expect(ran.cell('seen', 'parquet').answer!.rows).toBeGreaterThan(3 * 1500);
  for (const [name, { rows }] of Object.entries(TABLES)) {
    const facts = ran.run.datasets.files[name];
    expect([facts.rows, facts.parquetBytes! > 0, facts.convertSeconds]).toEqual([
      rows.length,
      true,
      undefined,
    ]);
  }
});

test.each([
  ['a setting shapes the copy', 1, ['--conf', 'spark.sql.parquet.compression.codec=gzip']],
  ['another table is large', 150_000, []],
])('Spark writes it when %s', async (_, count, flags) => {
  const rows = Array.from({ length: count }, (_, at) => [`row number ${at}`]);
  const suite = suiteOf({ small: TABLES.lone_number, other: { types: ['string'], rows } });
  suite.add('q', { sql: ['sql', 'SELECT count(*) FROM small, other'] });
  const { run } = await suite.run(['--smoke', ...flags], inNewHome());
  expect(run.datasets.files.small.convertSeconds).toBeGreaterThan(0);
});
