import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bench, resultsIn, scratch } from '../support/bench.js';
import { revenue, shopRepository } from '../support/nights.js';

it('makes a baseline, then fails on a changed answer and keeps that baseline', async () => {
  const shop = await shopRepository();
  const first = await shop.night();
  expect(first.exitCode, first.log).toBe(0);
  expect(first.summary).toContain('first night');
  expect(first.baseline).toBe(first.run);

  const head = await shop.commit({ 'revenue.py': revenue({ rows: 'total > 10' }) });
  const second = await shop.night();
  expect(second.exitCode, second.log).toBe(1);
  expect(resultsIn(second.run).against?.commit).toBe(shop.first);
  // Once by the old commit, measured again, and once by the stored run.
  expect(second.summary.match(/revenue frame: the answer changed/g)).toHaveLength(2);
  expect(readFileSync(join(second.report, 'timings.md'), 'utf8')).toContain('revenue.py changed');
  expect(second.baseline).toBe(first.run);
  expect(readdirSync(second.report)).toEqual(
    expect.arrayContaining(['baseline.xml', 'history.txt', 'report.html', 'timings.xml']),
  );
  expect([await shop.git('status', '--porcelain'), await shop.git('rev-parse', 'HEAD')]).toEqual(['', head]);

  await shop.commit({ 'revenue.py': revenue() });
  const options = ['--trials', '1', '--warmups', '1', '--samples', '1', '--out', join(scratch(), 'run')];
  const mended = await bench(['run', 'suite.yaml', '--baseline', first.run, '--gate', ...options], {
    cwd: shop.repo,
  });
  expect(mended.exitCode, mended.stderr).toBe(0);
  expect(mended.stdout).toContain('could see no slowdown of any size');
});
