import { expect, test } from 'vitest';
import { disturbanceOf, withDrift } from '../../src/compare/drift.js';
import { rankRun } from '../../src/compare/rank.js';
import { summarize } from '../../src/compare/summary.js';
import { chooseFigures } from '../../src/report/figures/choose.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { makeCell, makeRun } from '../support/runs.js';

const runAt = (speeds: number[]) =>
  makeRun(
    [
      [1, 1.02, 0.98],
      [2.04, 1.96, 2],
      [4, 3.9, 4.1],
    ].map((times, at) =>
      makeCell({ variant: `v${at}`, seconds: times.map((time, trial) => time * speeds[trial]) }),
    ),
  );

test('trials of 58, 149 and 712 s are warned of, and error bars still tell the cells apart', () => {
  const run = runAt([1, 149 / 58, 712 / 58]);
  expect(renderTable(run, { colour: false })).toMatch(
    /speed changed during the run: the same work took 12\.\d times as long in trial 3/,
  );
  const { spec }: any = chooseFigures([{ run, label: '' }])[0];
  const [base, second, third] = spec.data.values;
  expect(base.seconds).toBeLessThan(second.low);
  expect(second.end).toBeLessThan(third.low);
  // The table's intervals of times are as wide as the machine made them.
  expect(rankRun(run)[0].ranked.map(({ summary }) => summary)).toEqual(run.cells.map(summarize));
});

test('a run that has stored that warning, in whatever words, gives it once', () => {
  const message = 'the machine slowed down';
  const run = {
    ...runAt([1, 3, 12]),
    warnings: [message],
    typedWarnings: [{ kind: 'disturbed' as const, message }],
  };
  expect(renderTable(run, { colour: false }).match(/note: the machine.*/g)).toEqual([`note: ${message}`]);
});

test('the usual variation between JVMs, or one cell that stalls, is no disturbance', () => {
  const run = runAt([1, 1.15, 0.9]);
  run.cells[0].samples[1].seconds *= 10;
  expect(disturbanceOf(run)).toBeUndefined();
  expect(rankRun(run)[0].ranked[0].summary).toEqual(summarize(run.cells[1]));
});

const inBlocks = (variant: string, blocks: Record<number, number>) =>
  makeCell({
    variant,
    samples: Object.entries(blocks).flatMap(([block, seconds], at) =>
      [1, 2].map((half) => ({ trial: 1, pass: 2 * at + half, block: Number(block), seconds })),
    ),
  });

test('a cell whose only block met a slow spell keeps its true ratio', () => {
  const [often, once] = withDrift([
    inBlocks('often', { 1: 2, 2: 1, 3: 1, 4: 1 }),
    inBlocks('once', { 1: 6 }),
  ]);
  expect(summarize(once)!.seconds / summarize(often)!.seconds).toBeCloseTo(3, 3);
});

test('a slow spell inside one trial is warned of', () => {
  const blocks = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [at + 1, at < 20 ? 1 : 3]));
  expect(disturbanceOf(makeRun([inBlocks('a', blocks)]))).toContain('3.0 times as long in one spell');
});
