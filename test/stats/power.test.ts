import { expect, it } from 'vitest';
import { detectableRatio, trialsToDetect } from '../../src/stats/power.js';

// The shift at which SciPy's noncentral t passes the critical value 9 times in 10.
it.each([
  [2, 0.05 / 15, 18.5886],
  [4, 0.05 / 15, 7.5196],
  [9, 0.05 / 15, 5.0712],
  [4, 0.05, 3.5999],
  [30, 0.001, 4.7557],
])('is within 1%% of the exact power at %i degrees of freedom and level %f', (freedom, level, shift) => {
  const ratio = detectableRatio({ standardError: 0.1, freedom }, { level, leastRatio: 1 });
  expect(Math.abs(Math.log(ratio) / 0.1 / shift - 1)).toBeLessThan(0.01);
});

it('never promises less than the threshold', () => {
  expect(detectableRatio({ standardError: 0, freedom: 9 }, { level: 0.05, leastRatio: 1.1 })).toBe(1.1);
});

it('finds the fewest trials that do, and gives up on hopeless noise', () => {
  const test = { level: 0.05 / 15, leastRatio: 1.1 };
  // By the shifts above, 5 trials see exp(7.52 * 0.07 / sqrt(5)) = 1.265.
  expect(trialsToDetect(1.27, 0.07, test)).toBe(5);
  expect(trialsToDetect(1.26, 0.07, test)).toBe(6);
  expect(trialsToDetect(1.25, 2, test)).toBeUndefined();
});
