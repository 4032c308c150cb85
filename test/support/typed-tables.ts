import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { scratch } from './bench.js';
import { Queries } from './queries.js';

export const CHANGED_ROWS = 'id,n\n0,0\n1,-1\n3,30\n';

export const icebergCatalog = (dir: string) => ({
  'spark.sql.catalog.ice': 'org.apache.iceberg.spark.SparkCatalog',
  'spark.sql.catalog.ice.type': 'hadoop',
  'spark.sql.catalog.ice.warehouse': `${dir}/ice`,
});

/** Has the engines themselves write the tables of typed_tables.py, and returns their folder. */
export async function writeTypedTables(): Promise<string> {
  const dir = scratch();
  const suite = new Queries(
    {},
    {
      packages: [
        'io.delta:delta-spark_4.1_2.13:4.4.1',
        'org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.12.0',
        'org.apache.spark:spark-avro_2.13:4.1.4',
      ],
      conf: {
        'spark.sql.extensions': 'io.delta.sql.DeltaSparkSessionExtension',
        'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
        'spark.databricks.delta.snapshotPartitions': 1,
        ...icebergCatalog(dir),
      },
    },
  );
  const source = readFileSync(new URL('typed_tables.py', import.meta.url), 'utf8');
  suite.add('write', { python: ['dataframe', source] }, { params: { to: dir } });
  const cell = (await suite.run(['--smoke', '--allow-write', dir])).cell('write', 'python');
  expect(cell.status, cell.problem?.message).toBe('ok');
  return dir;
}

/** A suite with no setting. Its cells read 3 rows of Delta, the same of Iceberg, and 30 of Avro. */
export function readingTypedTables(dir: string): Queries {
  const tables = {
    d: { file: `${dir}/delta-changed` },
    i: { file: `${dir}/ice/db/changed` },
    a: { file: `${dir}/avro` },
  };
  const suite = new Queries({ 'rows.csv': CHANGED_ROWS }, { tables });
  suite.add(
    'rows',
    { delta: ['sql', 'SELECT * FROM d'], iceberg: ['sql', 'SELECT * FROM i'] },
    { expect: 'rows.csv' },
  );
  suite.add('avro', { sql: ['sql', "SELECT id FROM a WHERE part IN ('a b', 'x=/y')"] });
  return suite;
}
