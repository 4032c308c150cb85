import { expect, test } from 'vitest';
import { Queries } from '../support/queries.js';

test('--cold gives each sample its own application, and shows start-up apart', async () => {
  const suite = new Queries(
    { 't.csv': 'n\n1\n2\n', 'sum.csv': 'n\n3\n' },
    { tables: { t: { file: 't.csv' } } },
  );
  suite.add('total', { sql: ['sql', 'SELECT sum(n) AS n FROM t'] }, { expect: 'sum.csv' });
  const { run, ended, stdout, stderr } = await suite.run(['--vary', 'format=csv', '--cold', '--trials', '1']);
  expect(ended.exitCode, stderr).toBe(0);
  expect(run.cells).toMatchObject([{ status: 'ok' }]);
  expect(run.method).toMatchObject({ mode: 'cold', warmups: 0 });
  expect(run.applications).toHaveLength(2);

  const { samples } = run.cells[0];
  expect(samples.map(({ metrics }) => metrics?.inputRecords)).toEqual([2, 2]);
  samples.forEach(({ seconds, startupSeconds }, at) => {
    expect(startupSeconds).toBeGreaterThan(0);
    expect(startupSeconds! + seconds).toBeLessThan(run.applications[at].seconds);
  });
  expect(stdout).toMatch(/start-up/i);
});
