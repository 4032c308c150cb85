// A small replay of recorded noise. Its limits leave room for chance; scripts/gate-simulation gives the real rates.
import { expect, test } from 'vitest';
import { readNoise } from '../../scripts/gate/noise.js';
import { ratesOf, SCENARIOS } from '../../scripts/gate/scenarios.js';
import { packagePath } from '../../src/base/paths.js';
import { createRandom } from '../../src/stats/random.js';

const noise = readNoise(packagePath('scripts/gate/noise.csv'));
const rates = (name: string, runs: number) =>
  ratesOf(SCENARIOS[name][0], { noise, betweenJvms: 0.02, random: createRandom(7) }, runs);

test('an unchanged suite passes, with intervals that hold the truth', async () => {
  const found = await rates('unchanged', 20);
  expect(found.passed).toBeGreaterThanOrEqual(0.85);
  expect(found['false alarms']).toBeLessThanOrEqual(0.05);
  expect(found['SQL ratios covered']).toBeGreaterThan(0.92);
});

test('a cell that is 25% slower is caught', async () => {
  expect((await rates('slowed-25', 20))['changed cell failed']).toBeGreaterThanOrEqual(0.8);
});

test('of six identical variants, one is seldom called slower', async () => {
  expect((await rates('six-identical-fixed', 200))['one called slower']).toBeLessThan(0.08);
});
