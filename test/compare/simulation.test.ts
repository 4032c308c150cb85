import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { alarmRate } from '../../scripts/gate/simulate.js';
import { packagePath } from '../../src/base/paths.js';

const trials = Number(/^trials=(\d+)$/m.exec(readFileSync(packagePath('scripts/nightly'), 'utf8'))?.[1]);
const night = { trials, drift: 0.05, gates: 300 };

it('the nightly job raises false alarms in at most 5% of gates', async () => {
  expect(await alarmRate({ ...night, job: 'nightly', slowdown: 1 })).toBeLessThanOrEqual(0.05);
});

it('the nightly job catches a 25% slowdown at least 90% of the time', async () => {
  expect(await alarmRate({ ...night, job: 'nightly', slowdown: 1.25 })).toBeGreaterThanOrEqual(0.9);
});

it('drift alone makes a gate on stored timings cry wolf', async () => {
  expect(await alarmRate({ ...night, job: 'stored', slowdown: 1, drift: 0 })).toBeLessThanOrEqual(0.05);
  expect(await alarmRate({ ...night, job: 'stored', slowdown: 1 })).toBeGreaterThan(0.1);
});
