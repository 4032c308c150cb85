// Files of which Spark, left alone, would lose rows or digits in silence.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { duckdb } from '../../dataset/support.js';
import { bench, scratch } from '../../support/bench.js';
import { Queries, withSpark } from '../../support/queries.js';

const describe = (file: string) => bench(['data', 'describe', '--table', `t=${file}`]);

/** The file, and its rows as JSON. */
const READ: Record<string, [string | Uint8Array, string[]]> = {
  lists: ['[{"a":1},{"a":2}]\n\n[{"a":3}]\n', ['{"a":1}', '{"a":2}', '{"a":3}']],
  pretty: ['\ufeff[\r\n  {"a": 1},\r\n  {"a": 2}\r\n]\r\n', ['{"a":1}', '{"a":2}']],
  marked: ['\ufeff{"a": NaN, "b": "}{"}\n', ['{"a":"NaN","b":"}{"}']],
  zipped: [gzipSync('{"a":1}\n{"a":2}'), ['{"a":1}', '{"a":2}']],
  id: ['{"a":9007199254740995}\n{"a":0.5}\n', ['{"a":0.5}', '{"a":9007199254740995.0}']],
  money: [
    '{"é":{"a":[1.25, 123456789012345678.91]},"b":0.30000000000000004,"c":9007199254740995,"d":1E300}\n',
    ['{"b":0.30000000000000004,"c":9007199254740995,"d":1.0E300,"é":{"a":[1.25,123456789012345678.91]}}'],
  ],
};

test.each([[[]], [['--spark', '3.5']]])(
  'JSON keeps every row and digit, by path and by URI, with %j',
  async (flags) => {
    const ending = (name: string) => `${name}.json${name === 'zipped' ? '.gz' : ''}`;
    const dir = scratch(
      Object.fromEntries(Object.entries(READ).map(([name, [text]]) => [ending(name), text])),
    );
    const tables = Object.keys(READ).flatMap((name) => [
      [name, { file: `${dir}/${ending(name)}` }],
      [`${name}_uri`, { file: `file://${dir}/${ending(name)}` }],
    ]);
    const suite = new Queries({}, { tables: Object.fromEntries(tables) });
    for (const [name, [, rows]] of Object.entries(READ)) {
      const select = (table: string) => `SELECT to_json(struct(*)) AS line FROM ${table}`;
      suite.add(name, {
        path: ['sql', select(name)],
        uri: ['sql', select(`${name}_uri`)],
        right: ['sql', `SELECT * FROM VALUES ${rows.map((row) => `('${row}')`)} AS t(line)`],
      });
    }
    const ran = await suite.run(['--smoke', ...flags]);
    for (const name of Object.keys(READ)) expect.soft(ran.heading(name), name).toMatch(/^3 variants agree/);
    expect(ran.run.datasets.files.money.rows).toBe(1);
  },
);

test.each([
  ['{"a":1}\n\n{"a":2}{"a":3}\n', 'line 3: more follows a JSON value'],
  ['{"a":1},{"a":2}\n', 'line 1: more follows a JSON value'],
  ['[\n{"a":1}\n]\n[\n{"a":2}\n]\n', 'line 4: more follows a JSON value'],
  ['# made by hand\n{"a":1}\n', 'line 1 is not JSON: # made by hand'],
  [
    '{"a":1e-300}\n{"a":9007199254740995}\n',
    'line 2: a has values that neither a double nor a decimal holds',
  ],
  ['{"a":NaN}\n{"a":9007199254740995}\n', 'line 2: a has values that neither'],
])('%j is refused at its line', async (text, words) => {
  const { exitCode, stderr } = await describe(join(scratch({ 't.json': text }), 't.json'));
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`t.json, ${words}`)]);
});

test('empty text among numbers is refused before any variant runs', async () => {
  const { exitCode, stderr } = await describe(join(scratch({ 't.json': '{"a":""}\n{"a":5}\n' }), 't.json'));
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('Write null in place of ""')]);
});

test('a widened copy keeps the instants that Spark wrote', async () => {
  const dir = join(scratch(), 't');
  const at = "timestamp'2024-01-01 02:00:00Z'";
  const write = (n: string) =>
    `spark.sql("SELECT ${n} AS n, ${at} AS at, array(${at}) AS ats, timestamp_ntz'2024-01-01 02:00:00' AS wall").write.mode("append").parquet("${dir}")`;
  const writing = new Queries();
  writing.add('write', {
    python: ['dataframe', withSpark(write('1'), write('5000000000'), 'return spark.range(1)')],
  });
  await writing.run(['--smoke', '--allow-write', dirname(dir)]);
  const suite = new Queries(
    {
      'days.csv':
        'n,a,b,c\n1,2023-12-31,2023-12-31,2024-01-01\n5000000000,2023-12-31,2023-12-31,2024-01-01\n',
    },
    { tables: { t: { file: dir } }, conf: { 'spark.sql.session.timeZone': 'America/Lima' } },
  );
  const days = 'SELECT n, to_date(at) AS a, to_date(ats[0]) AS b, to_date(wall) AS c FROM t';
  suite.add('q', { sql: ['sql', days] }, { expect: 'days.csv' });
  const ran = await suite.run(['--smoke']);
  expect([ran.statuses('q'), ran.stderr]).toEqual([{ sql: 'ok' }, expect.stringContaining('read a copy')]);
});

test('files that were joined end to end are refused', async () => {
  const dir = scratch();
  const suite = new Queries();
  const writes = ['orc', 'avro'].map(
    (format) => `spark.range(0, 6, 1, 2).write.format("${format}").save("${dir}/${format}")`,
  );
  suite.add('write', { python: ['dataframe', withSpark(...writes, 'return spark.range(1)')] });
  await suite.run(['--smoke', '--allow-write', dir]);
  await duckdb(
    `COPY (SELECT range AS id, range % 2 AS k FROM range(6)) TO '${dir}/parquet' (FORMAT parquet, PARTITION_BY k)`,
  );
  const causes = { orc: 'joined end to end', parquet: 'joined end to end', avro: 'table t cannot be read' };
  for (const [format, cause] of Object.entries(causes)) {
    const parts = readdirSync(join(dir, format), { recursive: true, encoding: 'utf8' })
      .filter((name) => /^[^.]+.*\.(orc|avro|parquet)$/.test(name))
      .map((name) => readFileSync(join(dir, format, name)));
    expect(parts).toHaveLength(2);
    writeFileSync(join(dir, `all.${format}`), Buffer.concat(parts));
    const { exitCode, stderr } = await describe(`file://${dir}/all.${format}`);
    expect.soft([exitCode, stderr]).toEqual([2, expect.stringContaining(cause)]);
  }
});
