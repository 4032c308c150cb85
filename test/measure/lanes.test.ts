import { expect, test } from 'vitest';
import { initialState } from '../../src/measure/state.js';
import { ADAPTIVE, measureScripted, scriptedState, type Script } from '../support/scripted.js';

const ADDS: Record<string, string> = { 'q a': 'none', 'q b': 'none', 'q c': 'x', 'q d': 'x', 'q e': 'y' };

/** As the worker does, an application holds what its first cell adds. */
const adding: Script = () => {
  let held: string | undefined;
  return ({ cell }) =>
    (held ??= ADDS[cell]) === ADDS[cell] ? { seconds: 3, compileSeconds: 0 } : { lane: ADDS[cell] };
};

test.each([
  ['fixed counts', { trials: 3, warmups: 1, samples: 2 }, 1],
  ['applications that take turns', ADAPTIVE, 1],
  ['applications that are alive together', ADAPTIVE, 4],
])(
  'with %s, cells that add the same files end up together, and lack no trial',
  async (_, method, together) => {
    const cells = Object.keys(ADDS).map((name) => ({ name, sink: 'discard' as const }));
    const fresh = scriptedState(cells, method);
    const { run, state, driver } = await measureScripted(fresh, adding, { together });

    for (const { status, samples } of run.cells)
      expect([status, [...new Set(samples.map(({ trial }) => trial))].slice(0, 3)]).toEqual([
        'ok',
        [1, 2, 3],
      ]);
    const second = driver.applications.filter(({ opening }) => opening.trial === 2);
    const members = second.map(({ opening }) => Object.keys(opening.workloads).join('').replaceAll('q ', ''));
    expect(members.sort()).toEqual(['ab', 'cd', 'e']);
    // A resumed run knows the lanes.
    expect(initialState(run, [...fresh.cells.values()]).cells).toEqual(state.cells);
  },
);
