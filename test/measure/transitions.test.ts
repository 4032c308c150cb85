// Only `apply` changes a run in progress. Each state is frozen here, so any other change throws.
import { expect, test } from 'vitest';
import { Saver } from '../../src/measure/run-folder/save.js';
import { scratch } from '../support/bench.js';
import { ADAPTIVE, measureScripted, scriptedState, type Script } from '../support/scripted.js';

function refuse(): never {
  throw new TypeError('a map or a set of the state was changed');
}

function freeze(value: unknown): void {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return;
  const isCollection = value instanceof Map || value instanceof Set;
  if (isCollection) Object.assign(value, { set: refuse, add: refuse, delete: refuse, clear: refuse });
  Object.freeze(value);
  for (const part of isCollection ? value.values() : Object.values(value)) freeze(part);
}

const steady = { seconds: 0.3, compileSeconds: 0 };
const STATUSES = {
  right: 'ok',
  same: 'ok',
  moves: 'ok',
  wrong: 'wrong-answer',
  varies: 'wrong-answer',
  failed: 'failed',
  timeout: 'timeout',
};

const script: Script =
  ({ trial, workloads }) =>
  ({ cell }) => {
    const variant = cell.split(' ')[1];
    if (variant === 'failed' || variant === 'timeout') return variant;
    if (variant === 'moves' && 'q right' in workloads) return { lane: 'own' };
    const differs = variant === 'wrong' || (variant === 'varies' && trial === 2);
    return differs ? { ...steady, digest: variant } : steady;
  };

test.each([
  ['fixed', { trials: 3, warmups: 2, samples: 2 }],
  ['adaptive', ADAPTIVE],
])('%s: no policy, check or save changes a state', async (_, method) => {
  const cells = Object.keys(STATUSES).map((variant) => ({ name: `q ${variant}` }));
  const start = scriptedState(cells, method, true);
  freeze(start);
  const seen = new Set<string>();
  const saver = new Saver(scratch());
  const { run, state } = await measureScripted(start, script, {
    concludes: true,
    onSave: (saved) => saver.save(saved),
    onEvent(event, next) {
      seen.add(event.type);
      freeze(next);
    },
  });
  expect(Object.fromEntries(run.cells.map(({ variant, status }) => [variant, status]))).toEqual(STATUSES);
  expect([...seen]).toEqual(expect.arrayContaining(['checked', 'repeated', 'compared', 'completed']));
  expect(() => state.run.cells[0].samples.pop()).toThrow(TypeError);
  expect(() => (state.cells as Map<string, unknown>).clear()).toThrow(TypeError);
});
