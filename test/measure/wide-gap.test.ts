import { describe, expect, test } from 'vitest';
import { gateRules } from '../../src/api/compare.js';
import { compareStored } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import { renderTable } from '../../src/report/terminal/table.js';
import type { Cell, Run } from '../../src/results/types.js';
import {
  ADAPTIVE,
  measureScripted,
  scriptedState,
  type CellScript,
  type ScriptedOptions,
} from '../support/scripted.js';

interface Setup extends ScriptedOptions {
  /** How slow the machine is in each trial. */
  speed?: (trial: number) => number;
  cells?: CellScript[];
  compileSeconds?: number;
}

async function measured(seconds: Record<string, number>, setup: Setup = {}): Promise<Run> {
  const {
    speed = () => 1,
    cells = Object.keys(seconds).map((name) => ({ name })),
    compileSeconds = 0,
  } = setup;
  const { run } = await measureScripted(
    scriptedState(cells, ADAPTIVE),
    ({ trial }) =>
      ({ cell }) => ({ seconds: seconds[cell] * speed(trial!), compileSeconds }),
    setup,
  );
  return run;
}

const trialsOf = ({ samples }: Cell) => [...new Set(samples.map(({ trial }) => trial))];

test('a gap of 3x is decided in one JVM, by an interval that the prior gives', async () => {
  const run = await measured({ 'q a': 0.2, 'q b': 0.6 });
  expect([run.method.trials, run.warnings]).toEqual([1, []]);
  // Four ratios with no scatter of their own: 3 degrees of freedom of 0, and 4 of 0.2. t(0.99, 4) is 3.747.
  const margin = 3.747 * Math.sqrt(0.15 ** 2 + ((4 / 7) * 0.2 ** 2) / 4);
  expect(run.cells[1].versus).toMatchObject({
    verdict: 'slower',
    low: expect.closeTo(3 / Math.exp(margin), 2),
    high: expect.closeTo(3 * Math.exp(margin), 2),
  });
  expect(renderTable(run, { colour: false }).replaceAll('\n', ' ')).toContain(
    'JVMs are taken to differ by 15%',
  );
});

test('a gap of 1.4x is not, however steady its samples are', async () => {
  const run = await measured({ 'q a': 0.2, 'q b': 0.28 });
  expect([run.method.trials, run.cells[1].versus!.verdict]).toEqual([3, 'slower']);
});

test('a cell that left early keeps its place, though the machine then slows', async () => {
  const run = await measured(
    { 'q a': 0.2, 'q b': 0.27, 'q c': 0.6 },
    { speed: (trial) => (trial === 1 ? 1 : 8) },
  );
  const [a, , c] = run.cells;
  expect([trialsOf(a).length >= 3, trialsOf(c)]).toEqual([true, [1]]);
  expect(c.summary!.seconds / a.summary!.seconds).toBeCloseTo(3, 2);
  expect(c.versus).toMatchObject({ variant: 'a', ratio: expect.closeTo(3, 2), verdict: 'slower' });
});

test('a comparison that opens again joins the next trial, and takes no JVM of its own', async () => {
  const cells = ['q1 a', 'q1 b', 'q2 a', 'q2 b'].map((name) => ({ name }));
  // The second JVM shows that JVMs differ by far more than the prior says.
  const secondsOf = (cell: string, trial?: number) =>
    ({ 'q1 b': 0.5, 'q2 b': trial === 2 ? 0.9 : 0.22 })[cell] ?? 0.2;
  const { run } = await measureScripted(scriptedState(cells, ADAPTIVE), ({ trial }) => ({ cell }) => ({
    seconds: secondsOf(cell, trial),
    compileSeconds: 0,
  }));
  expect(run.applications.slice(0, 3).map(({ trial }) => trial)).toEqual([1, 2, 3]);
  expect(trialsOf(run.cells[1]).slice(0, 2)).toEqual([1, 3]);
});

test('a total of such ratios has a verdict too, and is no surer than they are', async () => {
  const run = await measured({ 'q1 a': 0.2, 'q1 b': 0.8, 'q2 a': 0.1, 'q2 b': 0.4 });
  const { low, high } = run.cells[1].versus!;
  expect(run.method.trials).toBe(1);
  expect(run.totals![1]).toMatchObject({
    verdict: 'slower',
    low: expect.closeTo(low!, 3),
    high: expect.closeTo(high!, 3),
  });
});

describe('three trials stay', () => {
  const wide = { 'q a': 0.2, 'q b': 2 };

  test.each<[string, Record<string, number>, Setup]>([
    ['for a cell with no rival', { 'q a': 0.2 }, {}],
    ['for a run that is gated on a baseline', wide, { hasBaseline: true }],
    ['for applications that take turns', wide, { cells: [{ name: 'q a' }, { name: 'q b', memory: '2g' }] }],
    ['for cells that had no time to warm up', wide, { compileSeconds: 9, maxSeconds: 90 }],
  ])('%s', async (_, seconds, setup) => {
    for (const cell of (await measured(seconds, setup)).cells) expect(trialsOf(cell)).toEqual([1, 2, 3]);
  });
});

describe('a baseline whose cells left early', async () => {
  const base = await measured({ 'q a': 0.2, 'q b': 0.8 });
  const gate = async (b: number, setup: Setup) => {
    const next = await measured({ 'q a': 0.2, 'q b': b }, setup);
    return applyGate(
      await compareStored({ dir: 'base', run: base }, { dir: 'next', run: next }),
      gateRules({}),
    );
  };
  const gated = { hasBaseline: true, speed: (trial: number) => 1 + (trial - 2) / 100 };

  test('is gated with the noise of the new run', async () => {
    expect(base.method.trials).toBe(1);
    expect((await gate(0.8, gated)).outcome).toBe('passed');
    expect((await gate(1, gated)).cells.map(({ faults }) => faults.map(({ kind }) => kind))).toEqual([
      [],
      ['regression'],
    ]);
  });

  test('beside another such run, shows only a large slowdown, and never passes on a guess', async () => {
    expect((await gate(0.8, {})).outcome).toBe('inconclusive');
    expect((await gate(3.2, {})).outcome).toBe('failed');
  });
});
