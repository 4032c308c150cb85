import { expect, test } from 'vitest';
import { majority } from '../../src/measure/check/majority.js';

test.each([
  ['two files beat one', 'a0 b0 c1', 0],
  ['one file in two cells cannot outvote another', 'a0 b1 b1', undefined],
  ['a file whose cells disagree has no vote', 'a1 b0 b1', 1],
  ['a file votes as most of its cells do', 'a0 a0 a1', 0],
  ['a lone file that is split evenly settles nothing', 'a0 a1', undefined],
  ['half is no majority', 'a0 b0 c1 d2', undefined],
])('%s', (_, ballots, winner) => {
  expect(
    majority(ballots.split(' ').map(([source, answer]) => ({ source: source!, answer: Number(answer) }))),
  ).toBe(winner);
});
