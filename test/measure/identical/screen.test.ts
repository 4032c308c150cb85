import { expect, test } from 'vitest';
import { gateRules } from '../../../src/api/compare.js';
import { compareAgainst, compareStored } from '../../../src/compare/comparison.js';
import { applyGate } from '../../../src/compare/gate/gate.js';
import { entryOf } from '../../../src/compare/history/series.js';
import type { Sight } from '../../../src/measure/identical/sight.js';
import { resumedState } from '../../../src/measure/run-folder/resume.js';
import type { RunState } from '../../../src/measure/state.js';
import { comparisonJunit } from '../../../src/report/comparison/junit.js';
import { wordingOf } from '../../../src/report/views/comparison.js';
import type { Method, Run } from '../../../src/results/types.js';
import { bench } from '../../support/bench.js';
import {
  ADAPTIVE,
  measureScripted,
  OLDER,
  scriptedState,
  SOURCES_ONLY,
  type CellScript,
  type Result,
  type Script,
} from '../../support/scripted.js';

const FIXED = { trials: 3, warmups: 1, samples: 2 };
const SECOND = { seconds: 1, compileSeconds: 0 };
const cellsWith = (last: Partial<CellScript> = {}) => [
  { name: 'a v' },
  { name: 'b v' },
  { name: 'c v', ...last },
];

/** Today's side of `c v` gives `result`. */
const scriptOf =
  (result: Result = SECOND): Script =>
  () =>
  ({ cell }) =>
    cell === 'c v' ? result : SECOND;

const screened = (
  cells: CellScript[],
  script: Script,
  method: Partial<Method> = ADAPTIVE,
  sight = SOURCES_ONLY,
) => measureScripted(scriptedState(cells, method, true), script, { sight });

const judged = async (run: Run) => applyGate((await compareAgainst({ dir: 'run', run }))!, gateRules({}));

test.each([
  ['adaptive', ADAPTIVE],
  ['fixed', FIXED],
])('with nothing changed, an %s gate executes each side once, and passes', async (_, method) => {
  const { run, driver } = await screened(cellsWith(), scriptOf(), method);
  expect(driver.applications.map(({ steps }) => steps.length)).toEqual([6]);
  expect(run.warnings).toEqual([]);
  for (const cell of [...run.cells, ...run.against!.cells])
    expect(cell).toMatchObject({ status: 'ok', identical: true, samples: [] });
  const judgement = await judged(run);
  expect(judgement).toMatchObject({ outcome: 'passed', total: undefined, notes: [] });
  expect(wordingOf(judgement, true).headline).toBe(
    'The gate passed 3 cells, checking answers. 3 cells were identical, and so not timed.',
  );
  expect(comparisonJunit([judgement])).toContain('tests="3" failures="0" errors="0" skipped="0"');
});

test('the first application goes on with the changed cell, and later ones hold no other', async () => {
  const { run, driver } = await screened(cellsWith({ changed: true }), scriptOf({ ...SECOND, seconds: 8 }));
  const [first, ...later] = driver.applications;
  const sampled = first.steps.filter(({ phase }) => phase === 'sample').map(({ cell }) => cell);
  expect(new Set(sampled)).toEqual(new Set(['c v', `c v${OLDER}`]));
  expect(later.slice(0, 2).map(({ opening }) => opening.trial)).toEqual([2, 3]);
  for (const { opening } of later)
    expect(Object.keys(opening.workloads).sort()).toEqual(['c v', `c v${OLDER}`]);
  const { cells, total, outcome } = await judged(run);
  expect(outcome).toBe('failed');
  expect(cells[2]).toMatchObject({ measuredBecause: 'its source changed', faults: [{ kind: 'regression' }] });
  // The geometric mean of 1, 1 and 8.
  expect(total).toMatchObject({ cells: 3, identical: 2, ratio: { value: expect.closeTo(2) } });
});

test.each<[string, Result]>([
  ['its plan changed', { ...SECOND, plan: 'other' }],
  ['its answer changed', { ...SECOND, digest: 'other', rows: 2 }],
  ['the status of a side is failed', 'failed'],
  ['the status of a side is failed', 'crash'],
])('a cell is not identical if %s', async (because, result) => {
  const { run } = await screened(cellsWith(), scriptOf(result));
  expect(run.cells.map((cell) => cell.identical ?? cell.measuredBecause)).toEqual([true, true, because]);
  expect(run.against!.cells[2].samples).not.toEqual([]);
});

test('an execution that lacked a file counts for nothing, and its application times nothing', async () => {
  let last: string | undefined;
  const script: Script = () => (step) => {
    last = step.cell;
    return step.screens === 'probe' && last === `c v${OLDER}` ? 'failed' : SECOND;
  };
  const sight: Sight = {
    ...SOURCES_ONLY,
    watching: (work) => work(async () => (last === `c v${OLDER}` ? 'it uses x' : undefined)),
  };
  const { run, driver } = await screened(cellsWith(), script, ADAPTIVE, sight);
  expect(driver.applications[0].steps.every(({ screens }) => screens)).toBe(true);
  expect(run.against!.cells[2]).toMatchObject({ status: 'ok', measuredBecause: 'it uses x' });
  expect((await judged(run)).outcome).toBe('passed');
});

test('a whole application, and every cell of a cold run, is measured', async () => {
  const whole = await screened(cellsWith({ kind: 'submit' }), scriptOf(), FIXED);
  expect(whole.run.cells.map(({ samples }) => samples.length)).toEqual([0, 0, 6]);
  const cold = await screened(cellsWith(), scriptOf(), { ...FIXED, mode: 'cold', warmups: 0 });
  expect(cold.run.cells.map(({ samples }) => samples.length)).toEqual([6, 6, 6]);
});

test('cells with applications of their own are screened in each', async () => {
  const { run, driver } = await screened(cellsWith({ memory: '2g' }), scriptOf());
  expect(run.cells.map(({ identical }) => identical)).toEqual([true, true, true]);
  expect(driver.applications).toHaveLength(2);
});

test('a resumed run keeps what it found, unless another file has come to differ', async () => {
  const start = scriptedState(cellsWith({ changed: true }), ADAPTIVE, true);
  const saved: RunState[] = [];
  await measureScripted(start, scriptOf(), { sight: SOURCES_ONLY, onSave: (state) => saved.push(state) });
  const differingIn = (run: Run, differing: string[]) => ({
    ...run,
    against: { ...run.against!, differing },
  });
  const stored = differingIn(saved.find(({ run }) => run.applications.length === 1)!.run, ['c.sql']);
  const resume = (differing: string[]) =>
    resumedState('run', stored, differingIn(start.run, differing), [...start.cells.values()]);

  const { run, driver } = await measureScripted(resume(['c.sql']), scriptOf(), { sight: SOURCES_ONLY });
  expect(driver.applications.flatMap(({ steps }) => steps).every(({ cell }) => cell.startsWith('c'))).toBe(
    true,
  );
  expect((await judged(run)).outcome).toBe('passed');
  expect(() => resume(['c.sql', 'data.txt'])).toThrow('data.txt has changed since cells were found');
});

test('a cell that was not timed is no baseline, and no point of a history', async () => {
  const { run } = await screened(cellsWith({ changed: true }), scriptOf());
  const plain = await measureScripted(scriptedState(cellsWith(), ADAPTIVE), scriptOf());
  const comparison = await compareStored({ dir: 'a', run }, { dir: 'b', run: plain.run });
  const { outcome, cells } = applyGate(comparison, gateRules({}));
  expect(outcome).toBe('inconclusive');
  expect(cells[0].identical).toBeUndefined();
  expect(cells[0].doubt).toBe('not compared: --changed did not time it in the base');
  expect(entryOf('a', run).cells.map(({ query }) => query)).toEqual(['c']);
});

test('--changed needs --against', async () => {
  const { exitCode, stderr } = await bench(['run', 'part1', '--changed']);
  expect(exitCode).toBe(2);
  expect(stderr).toContain('--changed needs --against');
});
