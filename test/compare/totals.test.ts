import { describe, expect, test } from 'vitest';
import { normal } from '../../scripts/gate/noise.js';
import { gateRules } from '../../src/api/compare.js';
import type { GateSettings } from '../../src/api/options/schema.js';
import { compareStored } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import { totalRecords } from '../../src/compare/totals.js';
import { comparisonJunit } from '../../src/report/comparison/junit.js';
import { createRandom } from '../../src/stats/random.js';
import { makeCell, makeRun, type CellOptions } from '../support/runs.js';

const under = (query: string, preset: string, seconds: number[], more: CellOptions = {}) =>
  makeCell({ query, config: { preset }, seconds, ...more });

const CELLS = [
  ...[under('a', 'comet', [1, 1, 1]), under('a', 'default', [2, 4, 8])],
  ...[under('b', 'comet', [9, 9, 9]), under('b', 'default', [9, 9, 9])],
  ...[under('c', 'comet', [1, 1, 1], { status: 'wrong-answer' }), under('c', 'default', [50, 50, 50])],
];

test('a total is over plain Spark, and over the queries in which every side is ok', () => {
  // The trials' ratios are 2^-0.5, 2^-1 and 2^-1.5, and t for two degrees of freedom is 4.303.
  const margin = 2 ** ((4.303 * 0.5) / Math.sqrt(3));
  const shared = { variant: 'sql', queries: 2, leftOut: ['c'] };
  expect(totalRecords(makeRun(CELLS))).toEqual([
    { ...shared, config: { preset: 'default' }, seconds: expect.closeTo(13), ratio: 1 },
    {
      ...{ ...shared, config: { preset: 'comet' }, seconds: expect.closeTo(10), verdict: 'inconclusive' },
      ...{
        ratio: expect.closeTo(0.5),
        low: expect.closeTo(0.5 / margin),
        high: expect.closeTo(0.5 * margin),
      },
    },
  ]);
});

test('a smoke run has no interval, and queries with other variants have no total', () => {
  const [, smoke] = totalRecords(makeRun(CELLS, { method: { mode: 'smoke' } }))!;
  expect([smoke!.low, smoke!.verdict]).toEqual([undefined, undefined]);
  expect(totalRecords(makeRun([...CELLS, makeCell({ query: 'a', variant: 'rdd' })]))).toBeUndefined();
});

/** 22 queries with 4% of noise each, in JVMs that each shift all of them by `between`. */
function side(random: () => number, factor: number, between: number, config = {}) {
  const jvms = Array.from({ length: 4 }, () => Math.exp(between * normal(random)));
  return Array.from({ length: 22 }, (_, at) =>
    makeCell({
      query: `q${at}`,
      config,
      seconds: jvms.map((jvm) => (at + 1) * factor * jvm * Math.exp(0.04 * normal(random))),
    }),
  );
}

test('its interval holds the truth when each JVM is quick or slow for all of its queries', () => {
  const random = createRandom(5);
  const held = Array.from({ length: 300 }, () => {
    const cells = [
      ...side(random, 1, 0.05, { preset: 'default' }),
      ...side(random, 0.6, 0.05, { preset: 'comet' }),
    ];
    const { low, high } = totalRecords(makeRun(cells))![1]!;
    return low! < 0.6 && 0.6 < high!;
  });
  expect(held.filter(Boolean).length / held.length).toBeGreaterThan(0.92);
});

test('a warm-up that was cut short widens it only if one side was still gaining on the other', () => {
  const margin = (fall: number) => {
    const cells = Array.from({ length: 12 }, (_, at) => [
      under(`q${at}`, 'default', [], { seconds: [1, 1.01, 0.99].map((time) => [time * 1.2, time]) }),
      under(`q${at}`, 'comet', [], { seconds: Array(3).fill([fall, 1]) }),
    ]).flat();
    for (const { samples } of cells) for (const sample of samples) sample.unsettled = true;
    const { ratio, high } = totalRecords(makeRun(cells))![1]!;
    return high! / ratio;
  };
  expect(margin(1.2)).toBeLessThan(1.03);
  expect(margin(1)).toBeGreaterThan(1.4);
});

describe('the gate', () => {
  const gate = async (factor: number, flags: GateSettings) => {
    const random = createRandom(2);
    const [base, next] = [1, factor].map((one) => ({ dir: 'run', run: makeRun(side(random, one, 0)) }));
    return applyGate(await compareStored(base!, next!), gateRules(flags));
  };

  test('sees a slowdown of 5% in all queries that no cell shows, and fails on it when asked to', async () => {
    const seen = await gate(1.05, {});
    expect(seen.outcome).not.toBe('failed');
    expect(seen.notes[0]).toMatch(/^The total is [45](\.\d)?% slower, which is under the threshold/);

    const failed = await gate(1.05, { totalThreshold: 0.03 });
    expect([failed.outcome, failed.cells.flatMap(({ faults }) => faults)]).toEqual(['failed', []]);
    expect(comparisonJunit([failed])).toMatch(/name="total".*\n *<failure type="regression"/);
  });

  test("does not let one preset's gain hide another's loss", async () => {
    const random = createRandom(4);
    const runOf = (factor: number) => ({
      dir: 'run',
      run: makeRun([
        ...side(random, 1 / factor, 0, { preset: 'default' }),
        ...side(random, factor, 0, { preset: 'comet' }),
      ]),
    });
    const { total } = applyGate(
      await compareStored(runOf(1), runOf(1.07)),
      gateRules({ totalThreshold: 0.03 }),
    );
    expect(total!.fault).toMatch(/^the total of sql preset=comet is/);
  });

  test('finds no fault in an unchanged total', async () => {
    expect((await gate(1, { totalThreshold: 0.03 })).total).toMatchObject({
      verdict: 'equivalent',
      note: undefined,
    });
  });
});
