import { expect, test } from 'vitest';
import { measureScripted, scriptedState, type CellScript, type Script } from '../support/scripted.js';

const method = { trials: 2, warmups: 2, samples: 2, seed: 5 };
const steady: Script = () => () => ({ seconds: 1 });
const named = (letters: string): CellScript[] => [...letters].map((letter) => ({ name: `q ${letter}` }));
const letters = (steps: { cell: string }[]) => steps.map(({ cell }) => cell.at(-1)).join('');

test('a trial is whole passes, each in a new order that the seed decides', async () => {
  const orders = async (seed: number) => {
    const { driver } = await measureScripted(scriptedState(named('abcdefgh'), { ...method, seed }), steady);
    return driver.applications.map(({ steps }) => letters(steps));
  };
  const [first, second] = await orders(5);
  const passes = first.match(/.{8}/g)!;
  expect(passes.map((pass) => [...pass].sort().join(''))).toEqual(Array(4).fill('abcdefgh'));
  expect(new Set(passes).size).toBe(4);
  expect(await orders(5)).toEqual([first, second]);
  expect(new Set([first, second, (await orders(6))[0]]).size).toBe(3);
});

test('start-up settings, submit variants and --cold take applications of their own', async () => {
  const mixed: CellScript[] = [
    ...named('ab'),
    { name: 'q c', memory: '2g' },
    { name: 'q d', kind: 'submit' },
  ];
  const members = async (more = {}) => {
    const { driver } = await measureScripted(scriptedState(mixed, { ...method, trials: 1, ...more }), steady);
    return driver.applications
      .map(({ opening }) => Object.keys(opening.workloads).join('').replaceAll('q ', ''))
      .sort();
  };
  expect(await members()).toEqual(['ab', 'c', 'd', 'd']);
  expect(await members({ mode: 'cold', warmups: 0 })).toEqual([...'aabbccdd']);
});

test('a trial that was cut short warms up again, and takes only the samples it lacks', async () => {
  const script: Script =
    () =>
    ({ cell, phase, pass }) =>
      cell === 'q c' && phase === 'sample' && pass === 2 ? 'crash' : { seconds: 1 };
  const { run, driver } = await measureScripted(
    scriptedState(named('abc'), { ...method, samples: 3 }),
    script,
  );
  const [first, again] = driver.applications;
  expect(again.opening.trial).toBe(1);
  expect([...letters(again.steps.filter(({ phase }) => phase === 'warmup'))].sort()).toEqual([...'aabb']);
  expect(
    [...first.steps, ...again.steps].filter(({ cell, phase }) => cell === 'q a' && phase === 'sample'),
  ).toHaveLength(3);
  expect(run.cells.map(({ status, samples }) => [status, samples.length])).toEqual([
    ['ok', 6],
    ['ok', 6],
    ['failed', 1],
  ]);
});

test('a wrong answer is found after its first execution, and is not timed', async () => {
  const script: Script =
    () =>
    ({ cell }) =>
      cell === 'q c' ? { seconds: 0.1, digest: 'other' } : { seconds: 1 };
  const { run } = await measureScripted(scriptedState(named('abc'), method), script);
  expect(run.cells.map(({ status, samples }) => [status, samples.length])).toEqual([
    ['ok', 4],
    ['ok', 4],
    ['wrong-answer', 0],
  ]);
  expect(run.cells.map(({ versus }) => versus?.variant)).toEqual([undefined, 'a', undefined]);
});

test('--precision widens the intervals that it stops by', async () => {
  // The plain interval of the first three would be ±3.7%.
  const times = [1, 1.015, 0.985, 1.1, 0.9];
  const script: Script =
    ({ trial }) =>
    () => ({ seconds: times[(trial! - 1) % times.length] });
  const { run } = await measureScripted(
    scriptedState(named('a'), { ...method, trials: 3, precision: 0.05 }),
    script,
  );
  expect(run.method.trials).toBeGreaterThan(10);
  expect(run.cells[0].summary!.high! / run.cells[0].summary!.seconds).toBeLessThan(1.051);
  expect(run.warnings).toEqual([]);
});
