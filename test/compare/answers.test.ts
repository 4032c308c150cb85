// What the gate makes of answers that are stored, where no rows can be fetched.
import { expect, test } from 'vitest';
import type { OtherResult, TakenAnswer } from '../../src/answer/types.js';
import { gateRules } from '../../src/api/compare.js';
import { compareStored } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import { makeCell, makeRun, type CellOptions } from '../support/runs.js';

const seconds = [1, 1.005, 0.995, 1.002, 0.998];
const main = { rows: 2, digest: 'a', columns: ['id', 'n'], traits: { types: ['int', 'double'] } };
const answer = (more: Partial<TakenAnswer> = {}): CellOptions => ({
  answer: { ...main, others: [], ...more },
});
const table = (name: string, more: Partial<OtherResult> = {}) => ({
  ...main,
  name: `table ${name}`,
  written: { untyped: [] },
  ...more,
});
const leaving = (...others: OtherResult[]) => answer({ others });
const floats = (digest: string, sum: number) =>
  answer({ digest, floats: { restDigest: 'r', sums: [0, sum], magnitudes: [0, sum] } });
const sortedBy = (way: string) => answer({ traits: { ...main.traits, sortedBy: [0], sortWays: [way] } });

async function gate(base: CellOptions[], next: CellOptions[]) {
  const [before, after] = [base, next].map((cells) => ({
    dir: 'run',
    run: makeRun(cells.map((cell) => makeCell({ seconds, ...cell }))),
  }));
  return applyGate(await compareStored(before, after), gateRules({}));
}

test.each<[string, CellOptions, CellOptions, string]>([
  ['the same results', leaving(table('t')), leaving(table('t')), 'passed'],
  ['another table', leaving(table('t')), leaving(table('t', { digest: 'b' })), 'failed'],
  ['a table less', leaving(table('t')), leaving(), 'failed'],
  ['new staging', leaving(), leaving(table('s', { isRead: true })), 'passed'],
  [
    'staging with another name',
    leaving(table('s', { isRead: true })),
    leaving(table('u', { isRead: true })),
    'failed',
  ],
  ['another type', answer(), answer({ traits: { types: ['bigint', 'double'] } }), 'failed'],
  ['another name', answer(), answer({ columns: ['id', 'm'] }), 'failed'],
  [
    'another spelling of an expression',
    answer({ columns: ['id', 'sum(x)'] }),
    answer({ columns: ['id', 'sum(t.x)'] }),
    'passed',
  ],
  [
    'a type that the format does not store',
    leaving(table('t')),
    leaving(table('t', { traits: { types: ['bigint', 'double'] }, written: { untyped: [0] } })),
    'passed',
  ],
  ['equal sums', floats('a', 3), floats('b', 3), 'inconclusive'],
  ['other sums', floats('a', 3), floats('b', 4), 'failed'],
  ['the same sort', sortedBy('ASC'), sortedBy('ASC'), 'passed'],
  ['another sort of rows that were not kept', sortedBy('ASC'), sortedBy('DESC'), 'inconclusive'],
  ['no result any more', leaving(table('t')), { answer: undefined, unchecked: 'no-query' }, 'failed'],
  ['no answer', { answer: undefined }, { answer: undefined }, 'inconclusive'],
  [
    'a renamed variant with another answer',
    answer(),
    { ...answer({ digest: 'b' }), variant: 'v2' },
    'failed',
  ],
  ['a renamed variant, whose time is not compared', answer(), { ...answer(), variant: 'v2' }, 'inconclusive'],
])('%s', async (_, base, next, outcome) => {
  expect((await gate([base], [next])).outcome).toBe(outcome);
});

test('a query that the base lacks is not passed, and a further variant is', async () => {
  expect((await gate([{}], [{}, { variant: 'rdd' }])).outcome).toBe('passed');
  const { outcome, notes } = await gate([{}], [{}, { query: 'new' }]);
  expect([outcome, notes.at(-1)]).toEqual(['inconclusive', 'The base has nothing to compare new with.']);
});

test('the results that a baseline of an earlier release lacks are named', async () => {
  const { outcome, cells } = await gate([{ answer: main }], [leaving(table('t'))]);
  expect([outcome, cells[0].answer!.notCompared]).toEqual(['passed', ['table t']]);
});

test('where two variants now differ, the gate names the one whose answer changed', async () => {
  const differing = { status: 'wrong-answer', problem: { message: 'they differ', undecided: true } } as const;
  const { cells, outcome } = await gate(
    [
      { variant: 'sql', ...answer() },
      { variant: 'df', ...answer() },
    ],
    [
      { variant: 'sql', ...answer(), ...differing },
      { variant: 'df', ...answer({ digest: 'b' }), ...differing },
    ],
  );
  expect(outcome).toBe('failed');
  expect(cells.map(({ answer }) => answer?.same)).toEqual([true, false]);
  expect(cells[0].faults.map(({ message }) => message)).toEqual([
    'worked before, and now differs from another variant',
  ]);
});
