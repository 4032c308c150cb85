import { expect, test } from 'vitest';
import { planTrial } from '../../src/measure/policy/schedule.js';
import type { LiveCell } from '../../src/measure/types.js';

const method = { mode: 'warm', warmups: 2, samples: 2, seed: 5 } as const;

function cell(id: string, { key = '', kind = 'sql', sink = 'collect', ...record }: any = {}) {
  return {
    id,
    applicationKey: key,
    job: { kind, sink },
    planned: { query: {} },
    record: { status: 'pending', samples: [], ...record },
  } as unknown as LiveCell;
}

const cells = [...'abcdefgh'].map((id) => cell(id));
const orderOf = (trial: number, seed = 5) =>
  planTrial(cells, trial, { ...method, seed })[0]!
    .steps.map((step) => step.cell)
    .join('');

test('a trial is whole passes, each in a new order that the seed decides', () => {
  const passes = orderOf(1).match(/.{8}/g)!;
  expect(passes.map((pass) => [...pass].sort().join(''))).toEqual(Array(4).fill('abcdefgh'));
  expect(new Set(passes).size).toBe(4);
  expect(orderOf(1)).toBe(orderOf(1));
  expect(new Set([orderOf(1), orderOf(2), orderOf(1, 6)]).size).toBe(3);
});

test('answers are taken once, in the first warm-up pass', () => {
  const { steps } = planTrial(
    [cell('a'), cell('b', { sink: 'discard' }), cell('c', { answer: {} })],
    1,
    method,
  )[0]!;
  expect(steps.filter(({ take }) => take)).toEqual([
    { cell: 'a', phase: 'warmup', pass: 1, take: 'rows' },
    { cell: 'b', phase: 'answer', pass: 1, take: 'digest' },
  ]);
});

test('start-up settings, submit variants and --cold take applications of their own', () => {
  const mixed = [cell('a'), cell('b'), cell('c', { key: 'memory' }), cell('d', { kind: 'submit' })];
  const members = (planned: ReturnType<typeof planTrial>) =>
    planned.map((one) => one.cells.map(({ id }) => id).join('')).sort();
  expect(members(planTrial(mixed, 1, method))).toEqual(['ab', 'c', 'd', 'd']);
  expect(members(planTrial(mixed, 1, { ...method, mode: 'cold', warmups: 0 }))).toEqual([...'aabbccdd']);
});

test('a trial that was cut short warms up again, and takes only the samples it lacks', () => {
  const taken = (...passes: number[]) => ({
    answer: {},
    samples: passes.map((pass) => ({ trial: 1, pass })),
  });
  const rest = [cell('a', taken(1, 2)), cell('b', taken(1)), cell('late', { status: 'timeout' })];
  const { steps } = planTrial(rest, 1, method)[0]!;
  expect(
    steps
      .filter(({ phase }) => phase === 'warmup')
      .map((step) => step.cell)
      .sort(),
  ).toEqual([...'aabb']);
  expect(steps.filter(({ phase }) => phase === 'sample')).toEqual([{ cell: 'b', phase: 'sample', pass: 2 }]);
  expect(planTrial([rest[0]!], 1, method)).toEqual([]);
});
