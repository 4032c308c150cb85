import { expect, test } from 'vitest';
import { ratiosByBlock } from '../../src/stats/blocks.js';
import { geometricMean, intervalOf } from '../../src/stats/estimate.js';
import { intervalsToFastest } from '../../src/stats/selection.js';

/** Three JVMs with these mean log ratios, each with four half-blocks 0.02 either side. */
const around = (...means: number[]) => ({
  trials: means.map((mean) => [mean - 0.02, mean + 0.02, mean - 0.02, mean + 0.02]),
});

test('a lone comparison gets the t interval of its JVMs', () => {
  const [{ value, spread }] = ratiosByBlock([around(0, 0.1, 0.2)]);
  expect(value).toBeCloseTo(Math.exp(0.1));
  expect(spread).toMatchObject({
    standardError: expect.closeTo(0.1 / Math.sqrt(3), 6),
    freedom: expect.closeTo(2),
  });
});

test('JVMs that agree by chance are no surer than their blocks, or their family', () => {
  const [alone] = ratiosByBlock([around(0.1, 0.1, 0.1)]);
  expect(alone.spread!.standardError).toBeCloseTo(Math.sqrt((0.02 ** 2 * 4) / 3 / 12), 6);
  const [among] = ratiosByBlock([around(0.1, 0.1, 0.1), around(0, 0.1, 0.2), around(0.2, 0, 0.1)]);
  expect(among.spread!.standardError).toBeCloseTo(Math.sqrt(0.02 / 3 / 3), 6);
  expect(among.spread!.freedom).toBeCloseTo(6);
});

test('a steady family never makes a noisy comparison look steadier than it is', () => {
  const [noisy] = ratiosByBlock([around(0, 0.3, 0.6), ...Array(30).fill(around(0, 0, 0))]);
  expect(noisy.spread!.standardError).toBeCloseTo(0.3 / Math.sqrt(3), 6);
  expect(noisy.spread!.freedom).toBeLessThan(2.2);
});

test('one JVM gives no interval', () => {
  expect(ratiosByBlock([around(0.1)])[0].spread).toBeUndefined();
});

test('only the contenders for fastest get wider intervals, and a large gap still shows among fifty', () => {
  const ratio = (centre: number) => geometricMean([centre * 0.97, centre, centre * 1.03]);
  expect(intervalsToFastest([ratio(1.09), ratio(3)])).toEqual([
    intervalOf(ratio(1.09)),
    intervalOf(ratio(3)),
  ]);
  const [close, , far] = intervalsToFastest([
    ratio(1.09),
    ratio(1.02),
    ratio(3),
    ...Array.from({ length: 46 }, () => ratio(1.01)),
  ]);
  expect(intervalOf(ratio(1.09))!.low).toBeGreaterThan(1);
  expect(close!.low).toBeLessThan(1);
  expect(far).toEqual(intervalOf(ratio(3)));
});
