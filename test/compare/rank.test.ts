import { describe, expect, it } from 'vitest';
import { widestInterval } from '../../src/measure/policy/precision.js';
import { withFigures } from '../../src/compare/derived.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { rankRun } from '../../src/compare/rank.js';
import { stillFalling, summarize } from '../../src/compare/summary.js';
import { makeCell, makeRun } from '../support/runs.js';

it("summarizes trials' medians, never pooled samples", () => {
  const cell = makeCell({
    seconds: [
      [1, 1, 100],
      [4, 4, 4, 4, 4],
    ],
  });
  expect(summarize(cell)).toMatchObject({ seconds: expect.closeTo(2), trials: 2 });
  expect(summarize(makeCell({ seconds: [3] }))).toEqual({ seconds: 3, trials: 1 });
  expect(summarize(makeCell({ seconds: [] }))).toBeUndefined();
});

it("keeps a time's interval as wide as its samples imply when the trials happen to agree", () => {
  const { seconds, low, high } = summarize(makeCell({ seconds: [1, 2, 3].map(() => [0.37, 0.46]) }))!;
  // A trial's standard error is ln(0.46 / 0.37) / 2, that of three is 0.06285, and t is 4.303.
  expect([seconds, low, high]).toEqual([0.415, 0.3167, 0.5439].map((value) => expect.closeTo(value, 3)));
  // Trials that differ by more than their samples keep their own interval: 2 times or over 1.267.
  const apart = summarize(
    makeCell({ seconds: [2 / 1.1, 2, 2.2].map((time) => [time - 0.01, time + 0.01]) }),
  )!;
  expect(apart.high).toBeCloseTo(2.534, 2);
});

it('sees samples that are still falling', () => {
  const falling = [
    [2, 1.5],
    [2.1, 1.6],
    [1.9, 1.5],
  ];
  expect(stillFalling(makeCell({ seconds: falling }))).toBe(true);
  expect(
    stillFalling(
      makeCell({
        seconds: [
          [2, 1],
          [2, 1],
          [2, 2.1],
        ],
      }),
    ),
  ).toBe(false);
  expect(stillFalling(makeCell({ seconds: [[2, 1]] }))).toBe(false);
  const cold = makeCell({ seconds: falling });
  for (const sample of cold.samples) sample.startupSeconds = 5;
  expect(stillFalling(cold)).toBe(false);
});

describe('rankRun', () => {
  const cells = [
    makeCell({ variant: 'rdd', seconds: [1.2, 2.41, 4.79] }),
    makeCell({ variant: 'sql', seconds: [1, 2, 4] }),
    makeCell({ variant: 'wrong', seconds: [0.1, 0.1, 0.1], status: 'wrong-answer' }),
  ];

  it('pairs by trial, and never ranks a wrong answer', () => {
    const [{ ranked, unranked }] = rankRun(makeRun(cells));
    expect(ranked).toMatchObject([
      { cell: { variant: 'sql' }, fastest: true },
      { cell: { variant: 'rdd' }, fastest: false, ratio: { ratio: expect.closeTo(1.2) }, verdict: 'slower' },
    ]);
    expect(unranked).toEqual([cells[2]]);
  });

  it('gives no verdict in a smoke run', () => {
    expect(rankRun(makeRun(cells, { method: { mode: 'smoke' } }))[0].ranked[1].verdict).toBeUndefined();
  });

  it('ranks each scale apart, and other axes together', () => {
    const grid = ['1', '2'].flatMap((scale) =>
      ['2', '4'].map((executors) => makeCell({ config: { scale, executors } })),
    );
    expect(rankRun(makeRun(grid)).map(({ config, ranked }) => [config, ranked.length])).toEqual([
      [{ scale: '1' }, 2],
      [{ scale: '2' }, 2],
    ]);
  });
});

describe('widestInterval', () => {
  const noisy = makeCell({ seconds: [2.31, 2.52, 2.44, 2.67, 2.39] });

  it('is that of the noisiest cell that worked', () => {
    const others = [
      makeCell({ variant: 'steady' }),
      makeCell({ variant: 'wrong', status: 'wrong-answer', seconds: [1, 9] }),
    ];
    expect(widestInterval(makeRun([noisy, ...others]))).toBeCloseTo((2.637377 - 2.30013) / 2 / 2.462988, 5);
  });

  it('is that of the paired ratio with --against', () => {
    expect(
      widestInterval(makeRun([noisy], { against: { ref: 'main', commit: 'abc', cells: [noisy] } })),
    ).toBe(0);
  });

  it('is unknown while a cell has one trial', () => {
    expect(widestInterval(makeRun([noisy, makeCell({ variant: 'late', seconds: [1] })]))).toBeUndefined();
  });
});

it('with a reference, every ratio is against it, and it alone has no versus', () => {
  const times = { old: 2, quick: 1, slow: 6 };
  const run = makeRun(
    Object.entries(times).map(([variant, time]) =>
      makeCell({ variant, seconds: [time, time * 1.01, time * 0.99] }),
    ),
  );
  run.queries[0].reference = 'old';
  expect(withFigures(run).cells.map(({ versus }) => versus)).toMatchObject([
    undefined,
    { variant: 'old', ratio: expect.closeTo(0.5), verdict: 'faster' },
    { variant: 'old', ratio: expect.closeTo(3), verdict: 'slower' },
  ]);
  expect(renderTable(run, { colour: false })).toMatch(
    /quick .* 2\.0x faster.*\n +old .* reference\n +slow .* 3\.0x slower/,
  );
});
