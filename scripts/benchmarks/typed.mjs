import { rmSync, writeFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { bench, ratio } from './timing.mjs';

const SUITE = `version: 1
name: typed
tables: { t: { file: typed } }
layouts: { again: {} }
queries: { q: { variants: { sql: { sql: typed.sql } } } }
`;

export async function* typed() {
  const instance = await DuckDBInstance.create();
  await (
    await instance.connect()
  ).run(
    `COPY (SELECT range AS id, hash(range) % 1000 AS k, hash(range + 1)::DOUBLE AS x, md5(range::VARCHAR) AS s FROM range(22000000))
    TO 'typed' (FORMAT parquet, FILE_SIZE_BYTES '128MB')`,
  );
  instance.closeSync();
  writeFileSync('typed.yaml', SUITE);
  writeFileSync('typed.sql', 'SELECT count(*) FROM t');

  const ready = await bench('data', 'prepare', 'typed.yaml');
  const { stdout } = await bench('run', 'typed.yaml', '--smoke', '--vary', 'layout.t=again', '--json');
  const { bytes, layouts } = JSON.parse(stdout).datasets.files.t;
  const what = `preparing ${(bytes / 1e9).toFixed(1)} GB of Parquet / Spark rewriting it`;
  yield ratio(what, ready.seconds, layouts.again.writeSeconds, { atMost: 0.1 });
  yield { what: 'its memory', value: ready.megabytes, unit: ' MB', atMost: 300 };
  rmSync('typed', { recursive: true });
}
