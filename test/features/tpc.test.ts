// The results here are derived from TPC-H and TPC-DS, and are not comparable to published ones.
import { expect, test } from 'vitest';
import { scratch } from '../support/bench.js';
import { ok } from '../support/cluster.js';
import { differencesFromDuckDb } from '../support/oracle/tpc.js';
import { smoke } from './smoke.js';

test('tpch gives the published answers at scale 0.01, under Comet too', async () => {
  const { run, faults, stdout } = await smoke('tpch', '--scale', '0.01', '--vary', 'preset=default,comet');
  expect([run.cells.length, faults]).toEqual([44, []]);
  expect(run.cells.filter(({ native }) => native?.operators).map(({ config }) => config.preset)).toEqual(
    Array(22).fill('comet'),
  );
  expect(run.totals).toMatchObject([{ queries: 22, ratio: 1 }, { queries: 22 }]);
  expect(stdout).toContain('Derived from TPC-H, and not comparable');
});

test("tpcds gives DuckDB's answers on the same files, in each channel of sales", async () => {
  const scale = ['--scale', '0.01'];
  const { dir, run, faults } = await smoke('tpcds', ...scale, '--query', 'q7,q20,q22,q62');
  expect([run.cells.length, faults]).toEqual([4, []]);
  expect(run.cells.filter(({ answer }) => !answer!.rows)).toEqual([]);
  const tables = scratch();
  await ok(['data', 'generate', 'tpcds', ...scale, '--out', tables]);
  expect(await differencesFromDuckDb(dir, run, tables)).toEqual({});
});
