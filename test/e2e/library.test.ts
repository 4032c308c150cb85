import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InterruptedError, runSuite } from '../../src/index.js';
import { scratch } from '../support/bench.js';

test('a program stops a run and finishes it, in its own process and from another folder', async () => {
  const cwd = scratch({
    'a.sql': 'SELECT sum(n) AS n FROM t',
    'b.sql': 'SELECT 3L AS n',
    't.csv': 'n\n1\n2\n',
  });
  const stop = new AbortController();
  const onMessage = (line: string) => /^Trial 1/.test(line) && stop.abort();
  const options = { cwd, out: 'run', table: { t: 't.csv' }, smoke: true, signal: stop.signal, onMessage };
  await expect(runSuite(['a.sql', 'b.sql'], options)).rejects.toThrow(InterruptedError);

  const { dir, run, failed } = await runSuite([], { resume: join(cwd, 'run') });
  expect([dir, failed, run.cells.map(({ status }) => status)]).toEqual([
    join(cwd, 'run'),
    false,
    ['ok', 'ok'],
  ]);
  expect(run.resume!.cwd).toBe(cwd);
  expect(run.command.slice(0, 6)).toEqual(['bench', 'run', 'a.sql', 'b.sql', '--table=t=t.csv', '--smoke']);
});
