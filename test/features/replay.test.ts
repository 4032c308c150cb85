// Replays recorded noise, often enough that chance cannot explain a pass. scripts/gate-simulation gives exact rates.
import jStat from 'jstat';
import { expect, test } from 'vitest';
import { readNoise } from '../../scripts/gate/noise.js';
import { ratesOf, SCENARIOS } from '../../scripts/gate/scenarios.js';
import { packagePath } from '../../src/base/paths.js';
import { createRandom } from '../../src/stats/random.js';

const noise = readNoise(packagePath('scripts/gate/noise.csv'));

/** Gives the highest true rate of a fact that these runs leave possible, with 95% confidence (Clopper and Pearson). */
async function replay(name: string, runs: number) {
  const rates = await ratesOf(
    SCENARIOS[name][0],
    { noise, betweenJvms: 0.02, random: createRandom(7) },
    runs,
  );
  const atMost = (rate: number) => jStat.beta.inv(0.95, rate * runs + 1, runs - rate * runs);
  return { rates, atMost };
}

test('a gate on unchanged code raises under 5% false alarms, and passes over 85% of the time', async () => {
  const { rates, atMost } = await replay('unchanged', 150);
  expect(atMost(rates['false alarms'])).toBeLessThan(0.05);
  expect(atMost(1 - rates.passed)).toBeLessThan(0.15);
  expect(rates['SQL ratios covered']).toBeGreaterThan(0.95);
});

test('a cell that is 25% slower is missed under 10% of the time', async () => {
  const { rates, atMost } = await replay('slowed-25', 75);
  expect(atMost(1 - rates['changed cell failed'])).toBeLessThan(0.1);
});

test('of six identical variants, one is called slower under 5% of the time', async () => {
  const { rates, atMost } = await replay('six-identical-fixed', 1000);
  expect(atMost(rates['one called slower'])).toBeLessThan(0.05);
});

test('tuning advises a knob that does nothing under 5% of the time', async () => {
  const { rates, atMost } = await replay('tune-idle-knobs', 100);
  expect(atMost(1 - rates['changes nothing'])).toBeLessThan(0.05);
});
