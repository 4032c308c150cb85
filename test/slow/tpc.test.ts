// The results here are derived from TPC-H and TPC-DS, and are not comparable to published ones.
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { smoke } from '../features/smoke.js';
import { bench, scratch } from '../support/bench.js';
import { ok } from '../support/cluster.js';
import { differencesFromDuckDb } from '../support/oracle/tpc.js';

afterAll(() => bench(['cluster', 'down']));

test('the published answers are really looked at', async () => {
  const copy = readFileSync(new URL('../../queries/tpch/suite.yaml', import.meta.url), 'utf8')
    .replace('../../datasets', new URL('../../datasets', import.meta.url).pathname)
    .replace('scale: 0.01', 'scale: 0.02');
  const { faults } = await smoke(scratch({ 'suite.yaml': copy }), '--scale', '0.02', '--query', 'q1,q6');
  expect(faults.map(({ problem }) => problem!.message)).toEqual([
    'its answer differs from q1.result',
    'its answer differs from q6.result',
  ]);
});

test.each([
  ['tpch', 22],
  ['tpcds', 103],
])("at its default scale, %s gives DuckDB's answers on the same files", async (suite, count) => {
  const { dir, run, faults } = await smoke(suite);
  expect([run.cells.length, faults]).toEqual([count, []]);
  const tables = scratch();
  await ok(['data', 'generate', suite, '--out', tables]);
  expect(await differencesFromDuckDb(dir, run, tables)).toEqual({});
});

test('Comet with no off-heap memory is not applied, and the log says why', async () => {
  const { faults } = await smoke(
    'tpch',
    '--scale',
    '0.01',
    '--query',
    'q6',
    '--preset',
    'comet',
    '--conf',
    'spark.memory.offHeap.enabled=false',
  );
  expect(faults).toMatchObject([
    { status: 'not-applied', problem: { message: expect.stringMatching(/The log says: .*off-heap/i) } },
  ]);
});

test("on YARN, Comet runs on tables in HDFS, and hints are checked under its joins' names", async () => {
  const hints = 'hint.lineitem=broadcast,merge,shuffle_hash';
  const { run, faults } = await smoke(
    'tpch',
    '--scale',
    '0.01',
    '--query',
    'q12',
    '--preset',
    'comet',
    '--cluster',
    '--vary',
    hints,
  );
  expect(faults).toEqual([]);
  expect(run.cells.map(({ joins }) => joins.join())).toEqual([
    'BroadcastHashJoin',
    'SortMergeJoin',
    'ShuffledHashJoin',
  ]);
  expect(run.cells.map(({ native }) => native!.fellBack)).toEqual([{}, {}, {}]);
});
