import { describe, expect, test } from 'vitest';
import type { Progress } from '../../src/base/context.js';
import { ADAPTIVE, measureScripted, scriptedState, type Script } from '../support/scripted.js';

/** Each cell needs about a dozen warm-ups. `digestOf` is given its variant, and counts its executions in the whole run. */
async function measured(
  variants: string[],
  method: object,
  digestOf: (variant: string, count: number) => string,
) {
  const counts = new Map<string, number>();
  const events: string[] = [];
  const progress: Progress[] = [];
  const tables: string[] = [];
  const script: Script =
    () =>
    ({ cell, pass, phase }) => {
      const variant = cell.split(' ')[1];
      counts.set(variant, (counts.get(variant) ?? 0) + 1);
      events.push('executed');
      const seconds = 0.2 * (1 + variants.indexOf(variant)) * (1 + (pass % 2) / 100);
      const compileSeconds = phase === 'warmup' && pass < 10 ? 2 * seconds : 0;
      return { seconds, compileSeconds, digest: digestOf(variant, counts.get(variant)!) };
    };
  const state = scriptedState(
    variants.map((variant) => ({ name: `q ${variant}` })),
    method,
  );
  const context = {
    note: (line: string) => events.push(line),
    progress(update: Progress) {
      progress.push(update);
      tables.push(update.table?.().join('\n') ?? '');
    },
  };
  const { run, driver } = await measureScripted(state, script, { context });
  const statuses = run.cells.map(({ status }) => status);
  return { run, statuses, driver, counts, events: events.slice(1), progress, tables };
}

describe.each([
  ['adaptive', ADAPTIVE],
  ['fixed', { trials: 3, warmups: 4, samples: 2 }],
])('%s', (_, method) => {
  test('agreement is said after one execution of each cell, and each verdict once', async () => {
    const { events, progress } = await measured(['a', 'b'], method, () => 'same');
    expect(events.slice(0, 3)).toEqual(['executed', 'executed', 'q, first answers: 2 variants agree, 1 row']);
    expect(events.filter((line) => line !== 'executed').slice(1)).toEqual([
      expect.stringMatching(/^q, b against a: 2\.0+x slower/),
    ]);
    expect(progress.at(-1)).toMatchObject({ done: 1, total: 1 });
  });

  test('a wrong cell is executed twice, and the others go on in the same application', async () => {
    const { statuses, counts, driver, events, run } = await measured(['a', 'b', 'c'], method, (variant) =>
      variant === 'c' ? 'other' : 'same',
    );
    expect(statuses).toEqual(['ok', 'ok', 'wrong-answer']);
    expect(counts.get('c')).toBe(2);
    expect(events[3]).toMatch(
      /^q, first answers: 2 variants agree, 1 row, 1 wrong answer; c: its answer differs/,
    );
    expect(driver.applications.filter(({ opening }) => opening.trial === 1)).toHaveLength(1);
    expect(run.cells[1].versus!.verdict).toBe('slower');
  });

  test('two that differ end the run in one application', async () => {
    const { statuses, counts, driver, events } = await measured(['a', 'b'], method, (variant) => variant);
    expect(statuses).toEqual(['wrong-answer', 'wrong-answer']);
    expect([counts.get('a'), counts.get('b'), driver.applications.length]).toEqual([2, 2, 1]);
    expect(events[2]).toBe('q, first answers: they differ');
  });

  test('a cell that differs from itself takes the blame, and its rival still gets every trial', async () => {
    const { statuses, run, driver } = await measured(['a', 'b'], method, (variant, count) =>
      variant === 'b' ? `b${count}` : 'same',
    );
    expect(statuses).toEqual(['ok', 'wrong-answer']);
    expect(run.cells[1].problem!.message).toContain('differs from itself');
    expect(new Set(run.cells[0].samples.map(({ trial }) => trial))).toEqual(new Set([1, 2, 3]));
    expect(driver.applications).toHaveLength(3);
  });

  test('a cell that seemed wrong is measured after all, if the one that it was held to differs from itself', async () => {
    const { statuses, run } = await measured(['a', 'b', 'c'], method, (variant, count) =>
      variant === 'c' ? 'same' : count === 1 ? 'first' : `${variant}${count}`,
    );
    expect(statuses).toEqual(['wrong-answer', 'wrong-answer', 'ok']);
    expect(new Set(run.cells[2].samples.map(({ trial }) => trial))).toEqual(new Set([1, 2, 3]));
  });

  test('first answers that agree do not excuse a later one', async () => {
    const { statuses } = await measured(['a', 'b'], method, (variant, count) =>
      variant === 'b' && count > 4 ? 'other' : 'same',
    );
    expect(statuses).toEqual(['ok', 'wrong-answer']);
  });

  test('the table says that it is provisional, and never that an unchecked cell is ok', async () => {
    const { tables } = await measured(['a'], method, () => 'same');
    expect(tables[0]).toBe('Provisional:\n  q  a');
    expect(tables.join()).not.toMatch(/\bok\b|agree/);
  });
});

test('where real writes are allowed, a wrong cell is executed no more often than its counts say', async () => {
  const state = scriptedState([{ name: 'q a' }, { name: 'q b' }], { trials: 1, warmups: 0, samples: 1 });
  const allowed = { folders: ['/exports'], files: [], names: [] };
  for (const { runtime } of state.cells.values()) runtime.fence = { allowed, declared: [] } as any;
  const script: Script =
    () =>
    ({ cell }) => ({ seconds: 1, digest: cell });
  const { run, driver } = await measureScripted(state, script);
  expect(run.cells.map(({ status }) => status)).toEqual(['wrong-answer', 'wrong-answer']);
  expect(driver.applications.flatMap(({ steps }) => steps)).toHaveLength(2);
});
