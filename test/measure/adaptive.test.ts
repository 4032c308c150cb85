import { describe, expect, test } from 'vitest';
import { normal } from '../../scripts/gate/noise.js';
import { groupBy } from '../../src/base/lists.js';
import { gateRules } from '../../src/api/compare.js';
import { compareAgainst } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import { isSteady } from '../../src/measure/policy/adaptive/warmup.js';
import { advance } from '../../src/measure/progress.js';
import { renderTable } from '../../src/report/terminal/table.js';
import type { Run } from '../../src/results/types.js';
import { createRandom } from '../../src/stats/random.js';
import {
  ADAPTIVE,
  measureScripted,
  OLDER,
  scriptedState,
  type CellScript,
  type Script,
  type ScriptedOptions,
} from '../support/scripted.js';

/** Each cell takes its time with 10% of noise. One under a second starts three times as slow, while the JVM compiles. */
function machine(
  seconds: Record<string, number>,
  speed: (count: number, trial: number) => number = () => 1,
): Script {
  const random = createRandom(3);
  return ({ trial }) => {
    const counts = new Map<string, number>();
    let count = 0;
    return ({ cell }) => {
      const name = cell in seconds ? cell : cell.replace(OLDER, '');
      counts.set(name, (counts.get(name) ?? 0) + 1);
      const cold = seconds[name] < 1 ? 2 * Math.exp(-counts.get(name)! / 4) : 0;
      const time = seconds[name] * (1 + cold) * speed(count++, trial!) * Math.exp(0.1 * normal(random));
      return { seconds: time, compileSeconds: time * Math.min(1.5, 5 * cold) };
    };
  };
}

const cellsOf = (seconds: Record<string, number>): CellScript[] =>
  Object.keys(seconds).map((name) => ({ name }));
const adapt = (seconds: Record<string, number>, options: ScriptedOptions = {}, cells = cellsOf(seconds)) =>
  measureScripted(scriptedState(cells, ADAPTIVE), machine(seconds), options);
const inTrial = (executions: { trial: number }[] = [], trial = 1) =>
  executions.filter((one) => one.trial === trial).length;
const gate = async (run: Run) => applyGate((await compareAgainst({ dir: 'run', run }))!, gateRules({}));

describe('a ranking', async () => {
  const { run, driver } = await adapt({ 'q quick': 0.2, 'q close': 0.218, 'q long': 30 });
  const [quick, close, long] = run.cells;

  test('warms a long cell once, and a short one until it is steady', () => {
    expect(inTrial(long.warmups)).toBe(1);
    expect(inTrial(quick.warmups)).toBeGreaterThan(10);
    expect(quick.summary!.seconds).toBeLessThan(0.2 * 1.15);
  });

  test('takes its samples in mirrored blocks, in more than one order', () => {
    const samples = driver.applications.flatMap(({ steps }) =>
      steps.filter(({ phase }) => phase === 'sample'),
    );
    const blocks = [...groupBy(samples, ({ block }) => block).values()].map((steps) =>
      steps.map(({ cell }) => cell),
    );
    for (const block of blocks) expect(block).toEqual(block.toReversed());
    expect(new Set(blocks.filter(({ length }) => length === 4).map(String)).size).toBeGreaterThan(1);
  });

  test('gives more JVMs and blocks only where the question is open', () => {
    expect(long.samples.map(({ trial }) => trial)).toEqual([1, 1]);
    expect(close.samples.at(-1)!.trial).toBeGreaterThanOrEqual(3);
    expect(long.versus).toMatchObject({ variant: 'quick', config: {}, verdict: 'slower' });
    expect(close.versus!.low).toBeLessThan(1.09);
    expect(close.versus!.high).toBeGreaterThan(1.09);
    expect(quick.versus).toBeUndefined();
  });

  test('records the most that any cell had', () => {
    const most = (pick: 'warmups' | 'samples') =>
      Math.max(
        ...run.cells.flatMap((cell) => driver.applications.map((_, at) => inTrial(cell[pick], at + 1))),
      );
    expect(run.method).toMatchObject({
      adaptive: true,
      trials: driver.applications.length,
      warmups: most('warmups'),
      samples: most('samples'),
    });
  });
});

test('equal cells end with a bound, and neither is called fastest', async () => {
  const { run } = await adapt({ 'q a': 0.2, 'q b': 0.2 });
  const table = renderTable(run, { colour: false });
  expect(table).toMatch(/within \d+%/);
  expect(table).toContain('lowest time');
  expect(table).not.toContain('fastest');
  expect(run.warnings).toEqual([]);
});

test('--max-time bounds the run, which says what that cost', async () => {
  const { run, driver } = await adapt({ 'q a': 0.9, 'q b': 0.9, 'q c': 0.9 }, { maxSeconds: 30 });
  expect(driver.seconds).toBeLessThan(35);
  expect(run.cells.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  expect(run.warnings).toEqual([expect.stringContaining('allowed only 1 trial')]);
  expect(renderTable(run, { colour: false })).toContain('Time ran out before q a, q b and q c had warmed up');
});

test('cells that had no time to warm up get no verdict from a gap that warming might close', async () => {
  // The compiler is busy throughout.
  const script: Script =
    () =>
    ({ cell, pass }) => {
      return { seconds: (cell === 'q late' ? 0.7 : 0.5) + pass / 1e4, compileSeconds: 1 };
    };
  const state = scriptedState([{ name: 'q early' }, { name: 'q late' }], ADAPTIVE);
  const { run } = await measureScripted(state, script, { maxSeconds: 60 });
  expect(run.method.trials).toBe(3);
  expect(run.cells[1].versus).toMatchObject({ ratio: expect.closeTo(1.4, 1), verdict: 'inconclusive' });
});

test('the default limit never costs the first three trials', async () => {
  const { run } = await adapt({ 'q a': 600, 'q b': 700 });
  expect(run.method.trials).toBe(3);
});

test('cells in separate applications share blocks if both may live, and else take turns', async () => {
  const seconds = { 'q small': 1, 'q large': 2 };
  const cells = [{ name: 'q small' }, { name: 'q large', memory: '2g' }];
  const together = await adapt(seconds, { together: 2 }, cells);
  const blocks = ({ run }: { run: Run }) => run.cells.map(({ samples }) => samples.map(({ block }) => block));
  expect(together.driver.mostAlive).toBe(2);
  expect(blocks(together)[0]).toEqual(blocks(together)[1]);

  const inTurn = await adapt(seconds, { together: 1 }, cells);
  const [first, second, third, fourth] = inTurn.driver.applications.map(({ opening }) =>
    Object.keys(opening.workloads),
  );
  expect(inTurn.driver.mostAlive).toBe(1);
  expect([third, fourth]).toEqual([second, first]);
  for (const { run } of [together, inTurn]) expect(run.cells[1].versus!.verdict).toBe('slower');
});

test('a submit variant gets an application for each sample, and no warm-up', async () => {
  const cells: CellScript[] = [
    { name: 'q a', kind: 'submit' },
    { name: 'q b', kind: 'submit' },
  ];
  const { run, driver } = await adapt({ 'q a': 5, 'q b': 20 }, {}, cells);
  expect(driver.applications).toHaveLength(run.cells[0].samples.length + run.cells[1].samples.length);
  expect(run.cells.map(({ warmups }) => warmups)).toEqual([undefined, undefined]);
  expect(run.cells[1].versus!.verdict).toBe('slower');
});

test.each(['failed', 'timeout', 'crash'] as const)(
  'a cell that ends as %s costs only itself',
  async (result) => {
    const working = machine({ 'q a': 0.2, 'q b': 0.6, 'q bad': 0.19 });
    const script: Script = (opening) => {
      const next = working(opening);
      return (step) =>
        step.cell === 'q bad' && step.phase === 'sample' && opening.trial === 2 ? result : next(step);
    };
    const { run } = await measureScripted(
      scriptedState(cellsOf({ 'q a': 0, 'q b': 0, 'q bad': 0 }), ADAPTIVE),
      script,
    );
    expect(run.cells.map(({ status }) => status)).toEqual([
      'ok',
      'ok',
      result === 'timeout' ? 'timeout' : 'failed',
    ]);
    expect(run.cells[1].versus).toMatchObject({ variant: 'a', verdict: 'slower' });
  },
);

describe('under --against', () => {
  const seconds = { 'q1 a': 0.2, 'q1 b': 0.3, 'q2 a': 0.5 };
  const against = (times: Record<string, number>, changed?: string) => {
    const cells = cellsOf(seconds).map(({ name }) => ({ name, changed: name === changed }));
    return measureScripted(scriptedState(cells, ADAPTIVE, true), machine(times));
  };

  test('unchanged cells pass, and their warm-ups count as blocks', async () => {
    const { run } = await against(seconds);
    expect((await gate(run)).outcome).toBe('passed');
    expect(run.cells[0].warmups!.filter(({ block }) => block).length).toBeGreaterThan(6);
  });

  test('a changed cell counts only once warm, and its regression is confirmed in a JVM of its own', async () => {
    const { run, driver } = await against({ ...seconds, 'q1 a': 0.3, [`q1 a${OLDER}`]: 0.2 }, 'q1 a');
    const { cells } = await gate(run);
    expect(cells.map(({ faults }) => faults.map(({ kind }) => kind))).toEqual([['regression'], [], []]);
    expect(cells[0].changes).toEqual(['q1.sql changed']);
    expect(cells[0].times.next!.seconds / cells[0].times.base!.seconds).toBeCloseTo(cells[0].ratio!.value);
    expect(run.cells[0].warmups!.some(({ block }) => block)).toBe(false);
    expect(run.method.trials).toBeGreaterThan(3);
    expect(Object.keys(driver.applications.at(-1)!.opening.workloads).sort()).toEqual([
      'q1 a',
      `q1 a${OLDER}`,
    ]);
  });
});

test('load that rises during a run is warned of, and leaves the ratio alone', async () => {
  const seconds = { 'q a': 1, 'q b': 1.25 };
  const script = machine(seconds, (_, trial) => [1, 2.6, 12][trial - 1] ?? 12);
  const { run } = await measureScripted(scriptedState(cellsOf(seconds), ADAPTIVE), script);
  expect(run.warnings).toEqual([expect.stringMatching(/speed changed.* in trial [34] as in trial 1/)]);
  expect(run.typedWarnings).toEqual([{ kind: 'disturbed', message: run.warnings[0] }]);
  expect(run.cells[1].versus).toMatchObject({ verdict: 'slower', ratio: expect.closeTo(1.25, 0.5) });
});

test.each([
  ['a long first execution with little compiling', [[30, 4]], true],
  ['a long first execution that is mostly compiling', [[4, 5]], false],
  ['a short first execution', [[0.2, 0]], false],
  ['level times beside a busy compiler', Array(20).fill([0.2, 0.25]), false],
  ['level times beside a quiet one', Array(6).fill([0.2, 0.05]), true],
  [
    'times that still fall steeply',
    [
      [9, 9],
      [4, 0],
      [2, 0],
    ],
    false,
  ],
  ['a compiler that is never quiet, at the cap', Array(200).fill([0.1, 0.2]), true],
])('steadiness after %s', (_, timings, steady) => {
  expect(isSteady(timings.map(([seconds, compileSeconds]: number[]) => ({ seconds, compileSeconds })))).toBe(
    steady,
  );
});

test('progress never goes backwards, however the estimate jumps', () => {
  const random = createRandom(1);
  let done = 0;
  for (let tick = 0; tick < 500; tick++) {
    const next = advance(done, 1, random() * 3000 - 10);
    expect(next).toBeGreaterThanOrEqual(done);
    expect((done = next)).toBeLessThan(1);
  }
});

describe('a long suite', () => {
  const queries = (seconds: number) =>
    Object.fromEntries(
      Array.from({ length: 12 }, (_, at) => [
        [`q${at} old`, seconds],
        [`q${at} new`, seconds / 2],
      ]).flat(),
    );

  test('takes more trials of all its queries until the total is within 5%', async () => {
    // Each JVM favours one side by 3%.
    const script: Script =
      ({ trial }) =>
      ({ cell }) => ({ seconds: cell.endsWith('old') ? 4 * (1 + 0.03 * (-1) ** trial!) : 2 });
    const { run } = await measureScripted(scriptedState(cellsOf(queries(4)), ADAPTIVE), script);
    const { low, high } = run.totals![1]!;
    expect(run.method.trials).toBeGreaterThan(3);
    expect(Math.sqrt(high! / low!)).toBeLessThanOrEqual(1.05);
    expect(new Set(run.cells.map(({ samples }) => samples.length)).size).toBe(1);
  });

  test('takes half blocks where whole ones would cost it the third trial', async () => {
    const { run } = await adapt(queries(12));
    expect(run.measuredSeconds).toBeLessThan(1800);
    expect(run.cells[0]!.samples.map(({ trial }) => trial).slice(0, 4)).toEqual([1, 1, 2, 3]);
    expect(run.totals![1]).toMatchObject({ ratio: expect.closeTo(0.5, 1), verdict: 'faster' });
    expect(run.cells[0]!.versus).toMatchObject({ ratio: expect.closeTo(2, 0), verdict: 'slower' });
  });

  test.each([
    [9, /the total is known only to within \d+%, and the aim is 5%/],
    [15, /allowed only 2 trials/],
  ])('of %d s queries keeps to its announced time, and says what is open', async (seconds, warning) => {
    const { run } = await adapt(queries(seconds));
    expect(run.measuredSeconds).toBeLessThan(1800);
    expect(run.warnings.join()).toMatch(warning);
  });
});
