// Which executions give an answer, and what follows when one differs.
import { expect, test } from 'vitest';
import { gateRules } from '../../src/api/compare.js';
import { compareAgainst } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import type { Step } from '../../src/driver/messages.js';
import type { RunState } from '../../src/measure/state.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { ADAPTIVE, measureScripted, scriptedState, type Script } from '../support/scripted.js';

const FIXED = { trials: 3, warmups: 2, samples: 2 };
const METHODS = [['fixed', FIXED] as const, ['adaptive', ADAPTIVE] as const];
const cells = [{ name: 'q a' }, { name: 'q b' }, { name: 'q c' }];
const steady = { seconds: 0.3, compileSeconds: 0 };

test.each(METHODS)(
  '%s: every collected answer is taken, and the first and last that are discarded',
  async (_, method) => {
    const state = scriptedState([{ name: 'p a' }, { name: 'q b', sink: 'discard' }], method);
    const { driver } = await measureScripted(state, () => () => steady);
    for (const { steps } of driver.applications) {
      const takes = (name: string) =>
        steps.filter(({ cell }) => cell === name).map(({ take }: Step) => take ?? 'none');
      expect(new Set(takes('p a'))).toEqual(new Set(['rows']));
      expect(takes('q b').join(' ')).toMatch(/^digest( none)+ digest$/);
    }
    expect(driver.applications).toHaveLength(3);
  },
);

test('an empty answer is stored as a fact beside its warning', async () => {
  const { run } = await measureScripted(scriptedState(cells, FIXED), () => () => ({ ...steady, rows: 0 }));
  expect(run.warnings).toEqual([expect.stringContaining('is empty')]);
  expect(run.typedWarnings).toEqual([{ kind: 'empty-answer', name: 'q', message: run.warnings[0] }]);
});

/** Cell c gives another answer, once, in the second trial. */
const slipping: Script =
  ({ trial }) =>
  ({ cell, phase, pass }) =>
    cell === 'q c' && trial === 2 && phase === 'sample' && pass === 1
      ? { seconds: 0.01, digest: 'other' }
      : steady;

test.each(METHODS)(
  '%s: one other answer in a later trial unranks a cell, which is never saved as ok after it',
  async (_, method) => {
    const saved: RunState[] = [];
    const { run } = await measureScripted(scriptedState(cells, method), slipping, {
      onSave: (state) => saved.push(state),
    });
    expect(run.cells.map(({ status }) => status)).toEqual(['ok', 'ok', 'wrong-answer']);
    expect(renderTable(run, { colour: false })).toContain('2 variants agree');
    const after = saved
      .map((state) => state.run.cells[2])
      .filter(({ samples }) => samples.some(({ trial }) => trial === 2));
    expect([...new Set(after.map(({ status }) => status))]).toEqual(['pending', 'wrong-answer']);
  },
);

test('under --against, a lone cell that starts to differ from itself fails the gate', async () => {
  const { run } = await measureScripted(scriptedState([{ name: 'q c' }], FIXED, true), slipping);
  expect(applyGate((await compareAgainst({ dir: 'run', run }))!, gateRules({})).outcome).toBe('failed');
});

test('a cell that fails after it has answered is not counted as agreeing', async () => {
  const script: Script =
    ({ trial }) =>
    ({ cell }) =>
      cell === 'q c' && trial === 2 ? 'failed' : steady;
  const { run } = await measureScripted(scriptedState(cells, FIXED), script);
  expect(renderTable(run, { colour: false })).toContain('2 variants agree, 1 row, 1 failed');
});

test('a join that the event log could not confirm is not taken as applied', async () => {
  const state = scriptedState(cells, FIXED);
  state.cells.get('q a')!.planned.variant.join = 'SortMergeJoin';
  const { run } = await measureScripted(state, () => () => steady);
  expect(run.cells[0]).toMatchObject({
    status: 'not-applied',
    problem: { message: expect.stringContaining('could not be checked') },
  });
  expect(run.cells[1].status).toBe('ok');
});
