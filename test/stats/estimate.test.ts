import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tCritical } from '../../src/stats/basics.js';
import {
  geometricMean,
  intervalOf,
  pAboveOne,
  ratioByTrial,
  welchRatio,
  type Estimate,
} from '../../src/stats/estimate.js';
import { holm } from '../../src/stats/holm.js';
import { verdictOf } from '../../src/stats/verdict.js';

const a = [2.31, 2.52, 2.44, 2.67, 2.39];
const b = [2.02, 2.11, 1.94, 2.25, 2.07];
const byTrial = (values: number[]) => new Map(values.map((value, index) => [index + 1, value]));
const figures = (estimate: Estimate) => [
  estimate.value,
  intervalOf(estimate)!.low,
  intervalOf(estimate)!.high,
];
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));

// The expected values are SciPy 1.17.1's on the logarithms, and statsmodels' for Holm.
describe('agrees with SciPy', () => {
  it.each([
    [0.025, 1, 12.706204736174705],
    [0.025, 2, 4.302652729749464],
    [0.025, 2.37, 3.718920839797457],
    [0.025, 199, 1.9719565442517537],
    [0.05 / 15, 2, 12.186126219632007],
    [0.05 / 15, 9, 3.505399261766356],
    [0.0001, 2, 70.70007107496428],
  ])('t.isf(%f, %f)', (tail, freedom, expected) => {
    expect(tCritical(tail, freedom)).toBeCloseTo(expected, 5);
  });

  it('ttest_1samp', () => {
    expect(figures(geometricMean(a))).toEqual(near([2.462988034, 2.30012998, 2.63737706]));
    expect(figures(geometricMean(a.slice(0, 2)))).toEqual(near([2.412716312, 1.38813487, 4.19354064]));
  });

  it('ttest_rel', () => {
    const ratio = ratioByTrial(byTrial(a), byTrial(b))!;
    expect(figures(ratio)).toEqual(near([1.186710044, 1.1331025, 1.24285378]));
    expect(pAboveOne(ratio)).toBeCloseTo(0.0002523031978, 9);
  });

  it.each([
    [a, b, [1.186710044, 1.0951809892, 1.2858885819, 7.999961406, 0.000583401]],
    [[1.9, 2.6, 2.2], a, [0.899333784, 0.6290534435, 1.2857433064, 2.300428053, 0.81875918]],
  ])('ttest_ind with equal_var=False, case %#', (next, base, expected) => {
    const ratio = welchRatio(next, base);
    expect([...figures(ratio), ratio.spread!.freedom, pAboveOne(ratio)]).toEqual(near(expected));
  });

  it("multipletests with method='holm'", () => {
    expect(holm([0.01, 0.04, 0.03, 0.005, 0.6, 0.04, 0.7])).toEqual(
      near([0.06, 0.16, 0.15, 0.035, 1, 0.16, 1]),
    );
  });
});

it('pairs only the trials that both sides have', () => {
  const ratio = ratioByTrial(
    new Map([
      [1, 99],
      [2, 4],
      [3, 6],
    ]),
    new Map([
      [2, 2],
      [3, 3],
      [4, 99],
    ]),
  );
  expect(ratio).toMatchObject({ value: expect.closeTo(2), trials: 2 });
  expect(ratioByTrial(new Map([[1, 1]]), new Map([[2, 1]]))).toBeUndefined();
});

it('gives numbers, not NaN, when trials do not vary', () => {
  const [same, slower] = [welchRatio([2, 2, 2], [2, 2, 2]), welchRatio([4, 4, 4], [2, 2, 2])];
  expect([...figures(same), pAboveOne(same)]).toEqual(near([1, 1, 1, 0.5]));
  expect([...figures(slower), pAboveOne(slower)]).toEqual(near([2, 2, 2, 0]));
});

describe('verdicts', () => {
  it.each([
    [[1.2, 1.21, 1.19], 'slower'],
    [[0.8, 0.81, 0.79], 'faster'],
    [[1.02, 1.021, 1.019], 'equivalent'],
    [[1.04, 1.05, 1.03], 'inconclusive'],
    [[1.0, 1.5, 1.2], 'inconclusive'],
    [[3, 3.001], 'inconclusive'],
    [[3], 'inconclusive'],
  ])('ratios %j are %s', (ratios, verdict) => {
    expect(verdictOf(geometricMean(ratios))).toBe(verdict);
  });

  it('mirror when the sides swap', () => {
    const mirror = {
      faster: 'slower',
      slower: 'faster',
      equivalent: 'equivalent',
      inconclusive: 'inconclusive',
    };
    const times = fc.array(fc.integer({ min: 970, max: 1030 }), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(times, times, fc.integer({ min: 80, max: 120 }), (base, other, percent) => {
        const next = other.map((time) => (time * percent) / 100.1);
        expect(verdictOf(welchRatio(base, next))).toBe(mirror[verdictOf(welchRatio(next, base))]);
      }),
      { seed: 1 },
    );
  });
});
