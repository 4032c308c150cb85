import { expect, test } from 'vitest';
import { withFigures } from '../../src/compare/derived.js';
import { summaryView } from '../../src/report/views/summary.js';
import { toMarkdown } from '../../src/report/writers/markdown.js';
import { failure } from '../../src/results/notes.js';
import { makeCell, makeRun, type CellOptions } from '../support/runs.js';

const failed = (cause: string, place?: string): CellOptions => ({
  status: 'failed',
  problem: failure(cause, place),
  answer: undefined,
  seconds: [],
});
const WRONG: CellOptions = { status: 'wrong-answer', problem: { message: 'its answer differs' } };
const VARIES: CellOptions = { ...WRONG, unchecked: 'varies' };
const RANDOM: CellOptions = {
  seconds: [1],
  answer: { rows: 1, digest: 'a', traits: { types: [], random: true } },
};
const printing = (digest: string): CellOptions => ({
  answer: undefined,
  printed: { file: 'p', bytes: 1, digest },
});
const conf = { 'spark.sql.ansi.enabled': 'false' };

const runOf = (older: CellOptions, newer: CellOptions) =>
  makeRun([
    makeCell({ config: { spark: '4.1' }, ...newer }),
    makeCell({ config: { spark: '3.5' }, ...older }),
  ]);

test.each<[string, CellOptions, CellOptions, object]>([
  ['agreeing answers', {}, {}, { outcome: 'same' }],
  ['another answer', {}, WRONG, { outcome: 'differs' }],
  [
    'a mended answer',
    {},
    { ...WRONG, retry: { conf, outcome: 'same' } },
    { outcome: 'differs', mendedBy: conf },
  ],
  [
    'a failure that only runs again',
    {},
    { ...failed('[CAST_OVERFLOW] [X_Y]', '[OLD]/q.sql, line 2'), retry: { conf, outcome: 'differs' } },
    { outcome: 'fails', errorClass: 'CAST_OVERFLOW' },
  ],
  ['an error of Python', {}, failed('KeyError: 1', 'q.py'), { outcome: 'fails', errorClass: 'KeyError' }],
  ['an old failure', failed('no'), {}, { outcome: 'failed-before' }],
  ['an answer that varies', VARIES, VARIES, { outcome: 'unchecked' }],
  ['a change beside what varies', VARIES, WRONG, { outcome: 'differs' }],
  ['an answer that begins to vary', {}, { ...WRONG, unchecked: 'varies' }, { outcome: 'differs' }],
  ['a change in a plan that reads the clock', RANDOM, WRONG, { outcome: 'differs' }],
  ['floats that agree only as sums', {}, { unchecked: 'sums' }, { outcome: 'unchecked' }],
  ['a write with no output', { unchecked: 'writes' }, { unchecked: 'writes' }, { outcome: 'unchecked' }],
  ['identical printed text', printing('a'), printing('a'), { outcome: 'unchecked' }],
  ['a partial run', {}, { status: 'pending' }, { outcome: 'unchecked' }],
])('%s', (_, older, newer, expected) => {
  expect(withFigures(runOf(older, newer)).upgrade).toEqual([
    { query: 'q1', variant: 'sql', spark: '4.1', ...expected },
  ]);
});

test('ratios are over the older version, even where it is slower, and 3.5 is the release that it stood for', () => {
  const cells = [
    makeCell({ config: { spark: '3.5' } }),
    makeCell({ config: { spark: '3.5.7' }, seconds: [2, 2.02, 1.98] }),
  ];
  const run = withFigures(makeRun(cells, { environment: { spark: '3.5.10,3.5.7' } }));
  expect(run.cells[0]!.versus).toMatchObject({
    config: { spark: '3.5.7' },
    ratio: expect.closeTo(0.5),
    verdict: 'faster',
  });
  expect(run.upgrade).toMatchObject([{ spark: '3.5' }]);
});

test('Markdown with no baseline has the results, and each error once', () => {
  const broken = ['a', 'b'].map((query) =>
    makeCell({ query, ...failed('out of rates', `${query}.sql, line 1`) }),
  );
  const text = toMarkdown(summaryView([], false, makeRun([makeCell(), ...broken])));
  expect(text).toMatch(/\| q1 \| sql \| 1.00 s \|/);
  expect(text.match(/.*out of rates/g)).toEqual([
    '- a sql (a.sql, line 1), b sql (b.sql, line 1): out of rates',
  ]);
});
