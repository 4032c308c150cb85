import { expect, test } from 'vitest';
import { bench, scratch } from '../support/bench.js';
import { Watching } from '../support/watch/watching.js';

test('--watch outlives a syntax error and a wrong answer in one JVM, and leaves a run of the final code', async () => {
  const cwd = scratch({
    'a.sql': 'SELECT sum(id) AS n FROM range(4)',
    'b.sql': 'SELECT count(*) + 2 AS n FROM range(4)',
  });
  const watching = new Watching(cwd, ['a.sql', 'b.sql']);
  expect(await watching.until()).toContain('2 variants agree');
  expect(await watching.after('b.sql', 'SELEC 6')).toMatch(/b\.sql, line 1: .*PARSE_SYNTAX_ERROR/);
  expect(await watching.after('b.sql', 'SELECT 7L AS n')).toContain('they differ');
  const final = 'SELECT max(id) AS n FROM range(7)';
  const mended = await watching.after('b.sql', final);
  expect(mended).toContain('2 variants agree');
  expect(mended).toMatch(/b went from .* the time of a, which has not changed/);

  const { exitCode, stderr } = await watching.interrupt();
  expect(exitCode, stderr).toBe(0);
  const { run } = watching;
  expect(run).toMatchObject({ status: 'complete', applications: [{ id: '001-watch' }] });
  expect(run.queries[0].variants[1].source).toBe(final);
  // Only the final code reads seven rows.
  expect(run.cells[1].samples.map(({ metrics }) => metrics?.inputRecords)).toEqual([7, 7]);
  expect((await bench(['report', 'out', '--format', 'md'], { cwd })).exitCode).toBe(0);
});
