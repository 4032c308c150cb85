import { expect, test } from 'vitest';
import { withFigures } from '../../../src/compare/derived.js';
import { firstAnswersPolicy, oneTrialPolicy } from '../../../src/measure/watch/query.js';
import { moveLines, renderMeasured } from '../../../src/report/terminal/moves.js';
import { ADAPTIVE, measureScripted, scriptedState } from '../../support/scripted.js';

const LIMITS = { maxSeconds: 1800, together: 1 };

/** One round, in which each variant of q takes so many seconds, give or take 1%. */
function round(seconds: Record<string, number>, policy = oneTrialPolicy('q', LIMITS)) {
  const cells = Object.keys(seconds).map((variant) => ({ name: `q ${variant}` }));
  let count = 0;
  const script = () => (step: { cell: string }) => ({
    seconds: seconds[step.cell.slice(2)] * (1 + (count++ % 3) / 200),
    compileSeconds: 0,
  });
  return measureScripted(scriptedState(cells, ADAPTIVE), script, { policy });
}

async function twoRounds(before: Record<string, number>, now: Record<string, number>, changed: string[]) {
  const earlier = (await round(before)).run.cells.map((record) => ({ record, code: 'old' }));
  const { run } = await round(now);
  const codeOf = (variant: string) => (changed.includes(variant) ? 'new' : 'old');
  return { run, cells: run.cells.map((record) => ({ record, code: codeOf(record.variant), earlier })) };
}

test('a wide gap gets its verdict from one block in one application', async () => {
  const { run, driver } = await round({ a: 0.2, b: 1.6 });
  expect(driver.applications).toHaveLength(1);
  expect(run.cells.map(({ samples }) => samples.length)).toEqual([2, 2]);
  expect(withFigures(run).cells[1].versus?.verdict).toBe('slower');
});

test('a close comparison takes no second application, stays inconclusive, and says what would settle it', async () => {
  const { run, driver } = await round({ a: 0.5, b: 0.55 });
  expect(driver.applications).toHaveLength(1);
  expect(run.cells[1].versus?.verdict).toBe('inconclusive');
  expect(renderMeasured({ run, cells: [] }, {})).toContain('A run without --watch');
});

test('the check of first answers executes each cell once', async () => {
  const { driver } = await round({ a: 1, b: 1 }, firstAnswersPolicy('q', LIMITS));
  expect(driver.applications.map(({ steps }) => steps.map(({ take }) => take))).toEqual([['rows', 'rows']]);
});

test('a machine that has become twice as slow moves no ratio', async () => {
  expect(moveLines(await twoRounds({ a: 1, b: 3 }, { a: 2, b: 6 }, ['b']))).toEqual([
    expect.stringMatching(/^b went from 3\.0x .*to 3\.0x .*the time of a, which has not changed/),
  ]);
});

test('with no unchanged cell there are two times and no ratio', async () => {
  const [a] = moveLines(await twoRounds({ a: 1, b: 3 }, { a: 2, b: 6 }, ['a', 'b']));
  expect(a).toMatch(/^a took 1\.0\d s before, and 2\.0\d s now\. No unchanged cell/);
});
