import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchRows } from '../../src/answer/match.js';
import type { Row, Value } from '../../src/answer/types.js';
import { exact } from '../../src/answer/value.js';

const rule = { ordered: false, tolerance: { relative: 1e-9, absolute: 1e-12 } };
const match = (a: Row[], b: Row[], keys = {}) =>
  matchRows({ rows: a, label: 'new' }, { rows: b, label: 'old' }, { ...rule, ...keys });
const same = (a: Row[], b: Row[]) => match(a, b).same;

test.each<[Value, Value, boolean]>([
  [exact('3'), 3, true],
  [exact('3.50'), exact('03.5'), true],
  [exact('9007199254740993'), exact('9007199254740992'), false],
  [exact('0.100000000000000000001'), exact('0.1'), false],
  [exact('9007199254740993'), 9007199254740992, false],
  [exact('16777217'), { single: 16777216 }, false],
  [1798780906, 1798780907, false],
  [1e17, 1e17 + 32, true],
  [exact('3'), 3 + 1e-12, true],
  [0.1 + 0.2, 0.3, true],
  [1, 1 + 1e-8, false],
  [1e-13, 0, true],
  [-0, 0, true],
  [{ single: Math.fround(19.99) }, 19.99, true],
  [{ single: Math.fround(19.99) }, 19.99001, false],
  [{ moment: '2024-03-10 02:30:00.12' }, '2024-03-10T02:30:00.120000', true],
  [{ moment: '2024-03-10 02:30:00' }, '2024-03-10T02:30:00+01:00', false],
  ['2024-03-10 02:30:00', '2024-03-10T02:30:00', false],
  [NaN, NaN, true],
  [NaN, null, false],
  [Infinity, 1e308, false],
  ['3', exact('3'), false],
  ['', null, false],
  [true, exact('1'), false],
  ['NaN', NaN, false],
  [new Uint8Array([171]), 'ab', false],
  [new Uint8Array([171]), new Uint8Array([171]), true],
  [[1, 2], [2, 1], false],
  [{ names: ['a', 'b'], values: [0.3, 'x'] }, [0.1 + 0.2, 'x'], true],
  [{ entries: [['k', 1]] }, [['k', 1]], false],
])('%o and %o: %s', (a, b, expected) => {
  expect(same([[a]], [[b]])).toBe(expected);
  // Out of order, so that rows are paired rather than compared in turn.
  expect(
    same(
      [
        ['x', a],
        ['y', null],
      ],
      [
        ['y', null],
        ['x', b],
      ],
    ),
  ).toBe(expected);
});

test('a stated tolerance covers decimals to their last digit, and never whole numbers', () => {
  const decimal = (text: string): Value => ({ ...exact(text), decimal: true });
  const within = (a: Value, b: Value, relative: number, toleranceStated = true) =>
    match([[a]], [[b]], { tolerance: { relative, absolute: 0 }, toleranceStated }).same;
  expect(within(1798780906, 1798780907, 1e-9)).toBe(true);
  expect(within(decimal('1.0005'), exact('1'), 0.001)).toBe(true);
  expect(within(decimal('1.0005'), exact('1'), 0.001, false)).toBe(false);
  expect(within(exact('10005'), exact('10000'), 0.001)).toBe(false);
  expect(within(decimal('1.00000000000000000001'), exact('1'), 0)).toBe(false);
});

test('rows are a multiset', () => {
  expect(match([['a'], ['a'], ['b']], [['a'], ['b'], ['b']]).details).toEqual(['new  ("a")', 'old  ("b")']);
});

test('what the default tolerance hides beyond the last digits is given', () => {
  const rows = (x: number): Row[] => [
    ['a', 0.3, 1],
    ['b', 0.1, x],
  ];
  const [a, b] = [rows(12345678901.25), rows(12345678911.25).toReversed()];
  expect(match(a, b)).toMatchObject({ same: true, largestGap: { column: '3', size: 10 } });
  expect(match(a, b, { toleranceStated: true }).largestGap).toBeUndefined();
  expect(match([[0.1 + 0.2]], [[0.3]]).largestGap).toBeUndefined();
});

test('rows are counted by a key that is found, or by the declared one', () => {
  const rows = (text: string): Row[] => text.split(' ').map((row) => [...row]);
  const [now, before] = [rows('x1a y2B x4d y5e'), rows('x1a y2b x3c')];
  expect(match(now, before).details[0]).toBe(
    'rows by 2, from old to new: 2 added, 1 removed, 1 changed in 3',
  );
  expect(match(now, before, { key: ['3'] }).details[0]).toBe(
    'rows by 3, from old to new: 3 added, 2 removed, 0 changed',
  );
  expect(match(rows('x1a x2a y1b'), rows('x1a x2b y1b')).details[0]).toMatch(
    /^rows by 1, 2, .* 1 changed in 3$/,
  );
  expect(match(rows('xa xa xb'), rows('xa xa')).details[0]).toBe('new has 3 rows, and old has 2');
});

test('order counts only when the query says so', () => {
  const [a, b] = [
    [['a'], ['b']],
    [['b'], ['a']],
  ];
  expect(same(a, b)).toBe(true);
  expect(match(a, b, { ordered: true }).details).toEqual([
    'the same rows in another order, first in row 1',
    'new  ("a")',
    'old  ("b")',
  ]);
});

test('a later sort key orders floats that are the same, and not those that rounding has parted', () => {
  const byBoth = (a: number, b: number) =>
    match(
      [
        [a, 'x'],
        [0.3, 'y'],
      ],
      [
        [0.3, 'y'],
        [b, 'x'],
      ],
      { ordered: true, orderedBy: ['1', '2'] },
    ).same;
  expect([byBoth(0.3, 0.1 + 0.2), byBoth(0.3, 0.3)]).toEqual([true, false]);
});

test('shuffling and rounding never matter, and a real change always does', () => {
  const row = fc.tuple(fc.constantFrom('a', 'b'), fc.constantFrom(0.1, 0.2, 1e6), fc.constantFrom(0.3, 7.5));
  const noisy = fc.tuple(row, fc.integer({ min: -9, max: 9 }), fc.nat());
  fc.assert(
    fc.property(fc.array(noisy, { minLength: 1, maxLength: 40 }), (entries) => {
      const rows = entries.map(([original]) => original);
      const other = entries
        .toSorted((a, b) => a[2] - b[2])
        .map(([[key, x, y], noise]): [string, number, number] => [key, x * (1 + noise * 1e-13), y]);
      expect(same(rows, other)).toBe(true);
      other[0]![2] *= 1.001;
      expect(same(rows, other)).toBe(false);
    }),
    { seed: 1 },
  );
});
