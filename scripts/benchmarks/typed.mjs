import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { bench, ratio } from './timing.mjs';

const SUITE = `version: 1
name: typed
tables: { t: { file: typed } }
layouts: { again: {} }
queries: { q: { variants: { sql: { sql: typed.sql } } } }
`;

async function runSql(sql) {
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(sql);
  instance.closeSync();
}

export async function* typed() {
  await runSql(
    `COPY (SELECT range AS id, hash(range) % 1000 AS k, hash(range + 1)::DOUBLE AS x, md5(range::VARCHAR) AS s FROM range(22000000))
    TO 'typed' (FORMAT parquet, FILE_SIZE_BYTES '128MB')`,
  );
  writeFileSync('typed.yaml', SUITE);
  writeFileSync('typed.sql', 'SELECT count(*) FROM t');

  const ready = await bench('data', 'prepare', 'typed.yaml');
  const { stdout } = await bench('run', 'typed.yaml', '--smoke', '--vary', 'layout.t=again', '--json');
  const { bytes, layouts } = JSON.parse(stdout).datasets.files.t;
  const what = `preparing ${(bytes / 1e9).toFixed(1)} GB of Parquet / Spark rewriting it`;
  yield ratio(what, ready.seconds, layouts.again.writeSeconds, { atMost: 0.1 });
  yield { what: 'its memory', value: ready.megabytes, unit: ' MB', atMost: 300 };
  rmSync('typed', { recursive: true });
  yield* manyFiles();
}

/** 500 days of 100 files, each with ten columns. */
async function* manyFiles() {
  const columns = Array.from({ length: 10 }, (_, at) => `range${at % 2 ? '::VARCHAR' : ''} AS c${at}`);
  await runSql(`COPY (SELECT ${columns} FROM range(3)) TO 'one.parquet'`);
  for (let day = 0; day < 500; day++) {
    mkdirSync(`many/day=${day}`, { recursive: true });
    for (let part = 0; part < 100; part++)
      copyFileSync('one.parquet', `many/day=${day}/part-${part}.parquet`);
  }
  const { megabytes, cpuSeconds, stdout } = await bench('data', 'describe', '--table', 't=many', '--json');
  if (JSON.parse(stdout).tables.t.rows !== 150_000) throw new Error('the rows were miscounted');
  yield { what: 'describing 50,000 small Parquet files: CPU', value: cpuSeconds, unit: ' s', atMost: 20 };
  yield { what: 'its memory', value: megabytes, unit: ' MB', atMost: 400 };
  rmSync('many', { recursive: true });
}
