import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { scratch } from '../support/bench.js';
import { revenue, shopRepository } from '../support/nights.js';

it('moves the baseline through a quiet night, an accepted change, new data and a lost commit', async () => {
  const shop = await shopRepository();
  const passing = async (options?: string[]) => {
    const night = await shop.night(options);
    expect(night.exitCode, night.log).toBe(0);
    expect(night.baseline).toBe(night.run);
    return night;
  };
  const first = await passing();
  expect((await passing()).summary).toContain('The gate passed 1 cell, checking answers and counters');

  await shop.commit({ 'revenue.py': revenue({ rows: 'total > 10' }) });
  const accepted = await passing(['--accept', '--keep', '1']);
  expect(accepted.summary).toMatch(/accepted[^]*the answer changed/);
  expect(readdirSync(first.run)).toEqual(['results.json']);
  expect(existsSync(join(accepted.run, 'answers'))).toBe(true);

  await shop.commit({ 'orders.csv': 'id,total\n1,10\n2,25\n' });
  expect((await passing()).summary).toMatch(/Warning: .*answers and counters were not gated/);

  await shop.git('commit', '--amend', '--no-gpg-sign', '--message', 'Rewrite history');
  await shop.git('reflog', 'expire', '--expire=now', '--all');
  await shop.git('gc', '--prune=now');
  expect((await passing()).summary).toMatch(/Warning: .*timings were not gated/);
}, 1_800_000);

it('gate-check catches a large slowdown, on a stored baseline and with --against', async () => {
  const shop = await shopRepository();
  const options = [
    '--count',
    '1',
    '--slow-runs',
    '1',
    '--trials',
    '3',
    '--slowdown',
    '1000%',
    '--out',
    scratch(),
  ];
  const { stdout } = await execa(packagePath('scripts/gate-check'), ['--suite', shop.repo, ...options]);
  expect(stdout).toMatch(/unchanged, stored baseline: \d false alarms in 1 /);
  expect(stdout).toMatch(/unchanged, --against: \d false alarms in 2 /);
  expect(stdout).toContain('slowed, stored baseline: caught in 2 of 2');
  expect(stdout).toContain('slowed, --against: caught in 1 of 1');
}, 1_800_000);
