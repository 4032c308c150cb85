import { expect, test } from 'vitest';
import type { Written } from '../support/queries.js';
import { readingTypedTables, writeTypedTables } from '../support/typed-tables.js';

const merging = (format: string): Written => [
  'sql',
  `CREATE TABLE target USING ${format} AS SELECT id, 7L AS n FROM range(3, 5);
  MERGE INTO target USING (SELECT * FROM d) AS d ON target.id = d.id
  WHEN MATCHED THEN UPDATE SET n = target.n + d.n
  WHEN NOT MATCHED THEN INSERT *`,
];

test('with no setting, Delta, Iceberg and Avro are read, and Delta and Iceberg are merged into', async () => {
  const suite = readingTypedTables(await writeTypedTables());
  suite.files['merged.csv'] = 'id,n\n0,0\n1,-1\n3,37\n4,7\n';
  suite.add(
    'merge',
    { delta: merging('delta'), iceberg: merging('iceberg') },
    { output: { table: 'target' }, expect: 'merged.csv' },
  );
  const { run } = await suite.run(['--smoke']);
  expect(run.cells.map(({ status, problem, answer }) => [status, problem?.message ?? answer?.rows])).toEqual([
    ['ok', 3],
    ['ok', 3],
    ['ok', 30],
    ['ok', 4],
    ['ok', 4],
  ]);
});
