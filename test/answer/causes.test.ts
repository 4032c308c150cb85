import { expect, test } from 'vitest';
import { matchRows } from '../../src/answer/match.js';
import type { Row, Rule, Traits } from '../../src/answer/types.js';

const match = (a: Row[], b: Row[], rule: Partial<Rule> = {}, traits: Partial<Traits> = {}) => {
  const side = (rows: Row[], label: string) => ({
    rows,
    label,
    columns: ['key', 'value'],
    traits: { types: [], ...traits },
  });
  return matchRows(side(a, 'new'), side(b, 'old'), {
    ordered: false,
    tolerance: { relative: 1e-9, absolute: 0 },
    ...rule,
  });
};
const rows = (text: string): Row[] => text.split(' ').map((row) => [...row]);

const BY_KEY = { ordered: true, orderedBy: ['KEY'] };
const TIES = { ...BY_KEY, tiesAtLimit: true };

test.each<[string, string, Partial<Rule>, boolean]>([
  ['1a 1b 2c', '1b 1a 2c', BY_KEY, true],
  ['1a 2c 1b', '1b 1a 2c', BY_KEY, false],
  ['1a 1b 2c', '1a 1c 2b', BY_KEY, false],
  ['1a 1b', '1b 1a', { ordered: true, orderedBy: ['absent'] }, false],
  ['1a 2b', '1a 2z', BY_KEY, false],
  ['1a 2b', '1a 2z', TIES, true],
  ['1a 2b', '1z 2b', TIES, false],
  ['1a 2b', '1a 3b', TIES, false],
  ['1a 2b', '1a 2b 2c', TIES, false],
  ['1a 2b', '2y 1z', { ignore: ['2'] }, true],
  ['1a 2b', '1a 3b', { ignore: ['value'] }, false],
  ['1a 2b', '9a 8b', { ...BY_KEY, ignore: ['key'] }, false],
])('%s and %s under %j: %s', (a, b, rule, same) => {
  expect([match(rows(a), rows(b), rule).same, match(rows(b), rows(a), rule).same]).toEqual([same, same]);
});

test('a mismatch names the columns that differ, and puts each row above its nearest', () => {
  expect(
    match(
      [
        ['b', 20],
        ['c', 3],
        ['a', 1],
      ],
      [
        ['a', 1000],
        ['b', 2],
        ['c', 3],
      ],
    ).details,
  ).toEqual([
    'rows by key, from old to new: 0 added, 0 removed, 2 changed in value',
    '     (key, value)',
    'new  ("b", 20)',
    'old  ("b", 2)',
    'new  ("a", 1)',
    'old  ("a", 1000)',
  ]);
});

test('a cause is named only if its key would settle the difference', () => {
  const limited = { limited: true, sortedBy: [0] };
  expect(match(rows('1a 2b'), rows('1a 2z'), {}, limited).remedy).toContain('tiesAtLimit');
  expect(match(rows('1a 2b'), rows('1z 2b'), {}, limited).cause).toBeUndefined();
  expect(match(rows('1a 2b'), rows('1a 2z'), {}, { sortedBy: [0] }).cause).toBeUndefined();
  expect(match(rows('1a 2b'), rows('2b 1a'), { ordered: true }, { sortedBy: [0] }).cause).toContain(
    'the rows are the same',
  );
  expect(match([['a', 1.23]], [['a', 1.2345]]).remedy).toContain('{ absolute: 0.006 }');
  expect(match([['a', 1798780906]], [['a', 1798780907]]).cause).toBeUndefined();
  expect(match([['a', 1]], [['a', 2]], {}, { random: true }).remedy).toBeUndefined();
  expect(match([['a', 1.2]], [['a', 1.3]]).cause).toBeUndefined();
  expect(match([['a', [1, 1, 2]]], [['a', [2, 2, 1]]]).cause).toBeUndefined();
});
