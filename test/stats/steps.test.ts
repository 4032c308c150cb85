import { expect, it } from 'vitest';
import { normal } from '../../scripts/gate/noise.js';
import { createRandom } from '../../src/stats/random.js';
import { findSteps } from '../../src/stats/steps.js';

function series(levels: [value: number, runs: number][], noise = 0.02, seed = 1): number[] {
  const random = createRandom(seed);
  return levels.flatMap(([value, runs]) =>
    Array.from({ length: runs }, () => value * Math.exp(noise * normal(random))),
  );
}

it.each<[string, [number, number][], number[]]>([
  [
    'a step up',
    [
      [1, 10],
      [1.3, 10],
    ],
    [10],
  ],
  [
    'a step down',
    [
      [1, 3],
      [0.5, 3],
    ],
    [3],
  ],
  [
    'a step that has held for three runs',
    [
      [1, 20],
      [1.3, 3],
    ],
    [20],
  ],
  [
    'a slow spell in a long history',
    [
      [1, 600],
      [1.3, 8],
      [1, 392],
    ],
    [600, 608],
  ],
  [
    'a step after a spike',
    [
      [1, 8],
      [5, 1],
      [1, 8],
      [1.3, 8],
    ],
    [17],
  ],
  [
    'nothing in a spike',
    [
      [1, 10],
      [5, 2],
      [1, 10],
    ],
    [],
  ],
  [
    'nothing in two slow runs at the end',
    [
      [1, 20],
      [2, 2],
    ],
    [],
  ],
  [
    'nothing in a small change',
    [
      [1, 50],
      [1.06, 50],
    ],
    [],
  ],
  [
    'nothing in too few runs',
    [
      [1, 2],
      [2, 3],
    ],
    [],
  ],
])('finds %s', (_, levels, expected) => {
  expect(findSteps(series(levels)).map(({ index }) => index)).toEqual(expected);
});

it('seldom sees a step in noise, and seldom misses one of 30%', () => {
  const seeds = Array.from({ length: 200 }, (_, seed) => seed);
  const quiet = seeds.filter((seed) => findSteps(series([[1, 60]], 0.07, seed)).length === 0);
  const found = seeds.filter((seed) =>
    findSteps(
      series(
        [
          [1, 30],
          [1.3, 30],
        ],
        0.07,
        seed,
      ),
    ).some(({ index }) => Math.abs(index - 30) <= 1),
  );
  expect(quiet.length).toBeGreaterThanOrEqual(194);
  expect(found.length).toBeGreaterThanOrEqual(190);
});
