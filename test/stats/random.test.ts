import { expect, it } from 'vitest';
import { createRandom, shuffle } from '../../src/stats/random.js';

const draw = (seed: number) => Array.from({ length: 3000 }, createRandom(seed));

it('depends on the seed alone', () => {
  expect(draw(7)).toEqual(draw(7));
  expect(new Set([...draw(7), ...draw(8)]).size).toBeGreaterThan(5990);
});

it('shuffles into each order equally often', () => {
  const random = createRandom(1);
  const items = Object.freeze(['a', 'b', 'c']);
  const counts = new Map<string, number>();
  for (let round = 0; round < 6000; round++) {
    const order = shuffle(items, random).join('');
    counts.set(order, (counts.get(order) ?? 0) + 1);
  }
  expect([...counts.keys()].sort()).toEqual(['abc', 'acb', 'bac', 'bca', 'cab', 'cba']);
  for (const count of counts.values()) expect(Math.abs(count - 1000)).toBeLessThan(100);
});
