import { describe, expect, it } from 'vitest';
import { gateRules } from '../../src/api/compare.js';
import type { GateSettings } from '../../src/api/options/schema.js';
import { compareAgainst, compareStored } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import { checkComparable } from '../../src/compare/runs.js';
import type { Judgement } from '../../src/compare/types.js';
import type { Run } from '../../src/results/types.js';
import { scratch } from '../support/bench.js';
import { makeCell, makeRun, type CellOptions, type RunOptions } from '../support/runs.js';

const steady = (seconds: number) => [1, 1.005, 0.995, 1.002, 0.998].map((factor) => factor * seconds);
const runOf = (cell: CellOptions = {}, run: RunOptions = {}) =>
  makeRun([makeCell({ seconds: steady(1), ...cell })], run);
const kinds = ({ cells }: Judgement) => cells.flatMap(({ faults }) => faults.map(({ kind }) => kind));

async function gate(base: Run, next: Run, flags: GateSettings = {}) {
  return applyGate(
    await compareStored({ dir: 'base', run: base }, { dir: 'next', run: next }),
    gateRules(flags),
  );
}

describe('timings', () => {
  it.each([
    [1, undefined, 'passed'],
    [0.5, undefined, 'passed'],
    [1.09, undefined, 'passed'],
    [1.1, undefined, 'failed'],
    [1.09, 0.05, 'failed'],
    [1.3, 0.5, 'passed'],
  ])('a ratio of %f at threshold %s has %s', async (ratio, threshold, outcome) => {
    expect((await gate(runOf(), runOf({ seconds: steady(ratio) }), { threshold })).outcome).toBe(outcome);
  });

  it('are corrected for the number of cells', async () => {
    const slow = makeCell({ seconds: [1.1, 1.2, 1.3] });
    const others = Array.from({ length: 14 }, (_, index) => makeCell({ query: `other${index}` }));
    expect(kinds(await gate(makeRun([makeCell()]), makeRun([slow])))).toEqual(['regression']);
    const many = await gate(makeRun([makeCell(), ...others]), makeRun([slow, ...others]));
    expect(many.outcome).toBe('inconclusive');
    expect(many.cells[0].doubt).toBe('looks 20% slower, but not surely enough for the gate');
  });

  it.each([[[5]], [[5, 5.001]]])(
    'with trials %j are never a regression, and never pass in silence',
    async (seconds) => {
      const { outcome, notes, trialsNeeded } = await gate(runOf(), runOf({ seconds }));
      expect(outcome).toBe('inconclusive');
      expect(notes.join(' ')).toContain('could see no slowdown of any size');
      expect(trialsNeeded).toBeGreaterThanOrEqual(3);
    },
  );

  it('that are noisy say what could have been seen, and that many trials then do', async () => {
    const noisy = (trials: number) =>
      runOf({ seconds: Array.from({ length: trials }, (_, at) => [0.85, 1, 1.15][at % 3]) });
    const { outcome, notes, trialsNeeded } = await gate(noisy(3), noisy(3));
    expect(outcome).toBe('inconclusive');
    expect(notes.join(' ')).toMatch(/a slowdown of 56%.*--trials \d+/);
    expect((await gate(noisy(trialsNeeded!), noisy(trialsNeeded!))).outcome).toBe('passed');
  });

  it.each<[RunOptions, GateSettings, string]>([
    [{ environment: { machine: 'machine-b' } }, {}, 'another machine'],
    [{ environment: { cpu: 'Other CPU' } }, {}, 'another machine'],
    [{ method: { mode: 'cold' } }, {}, 'a cold run'],
    [{ environment: { master: 'yarn' } }, {}, 'the new run on yarn'],
    [{ method: { warmups: 12 } }, {}, '12 warm-up passes'],
    [{ method: { adaptive: true } }, {}, 'an adaptive warm-up'],
    [{}, { baselineTimings: false }, '--no-baseline-timings'],
  ])('give way to counters with %j %j', async (run, flags, reason) => {
    const judgement = await gate(
      runOf(),
      runOf({ seconds: steady(2), metrics: { inputRecords: 520_000 } }, run),
      flags,
    );
    expect(kinds(judgement)).toEqual(['counter']);
    expect(judgement.cells[0].verdict).toBe('slower');
    expect(judgement.notes[0]).toContain(reason);
  });

  it('that all slow together point at the machine', async () => {
    const runAt = (times: number[]) =>
      makeRun(times.map((time, at) => makeCell({ query: `q${at}`, seconds: steady(time) })));
    const notes = async (times: number[]) =>
      (await gate(runAt([1, 1, 1, 1, 1]), runAt(times))).notes.join(' ');
    expect(await notes([1.2, 1.2, 1.2, 1.1, 1.3])).toContain('The median cell is 20% slower');
    expect(await notes([1, 1, 1, 1, 1.3])).not.toContain('machine');
  });

  it('are paired with --against, whatever a stored baseline gates', async () => {
    const drifting = [1, 2, 4, 1.5, 3];
    const removed = makeCell({ variant: 'old' });
    const against = {
      ref: 'main',
      commit: 'abcdef0123456789',
      cells: [makeCell({ seconds: drifting }), removed],
    };
    const run = runOf({ seconds: drifting.map((time, at) => time * steady(1.2)[at]) }, { against });
    const judgement = applyGate(
      (await compareAgainst({ dir: 'run', run }))!,
      gateRules({ baselineTimings: false }),
    );
    expect(kinds(judgement)).toEqual(['regression']);
    expect(judgement).toMatchObject({ baseName: 'main (abcdef01)', removed: [removed] });
  });
});

describe('counters', () => {
  const more = runOf({ metrics: { inputBytes: 18_000_000 } });

  it('are always reported, and gated on request', async () => {
    expect(await gate(runOf(), more)).toMatchObject({
      outcome: 'passed',
      cells: [{ counters: [{ base: 9e6, next: 18e6 }] }],
    });
    expect((await gate(runOf(), more, { gateCounters: true })).cells[0].faults).toEqual([
      { kind: 'counter', message: 'bytes read: 18 MB, was 9.0 MB (100% more)' },
    ]);
    expect(kinds(await gate(runOf(), more, { gateCounters: true, counterThreshold: 1.5 }))).toEqual([]);
    expect(kinds(await gate(more, runOf(), { gateCounters: true }))).toEqual([]);
  });

  it('that follow the cores are not gated across core counts', async () => {
    const metrics = { tasks: 12, shuffleWriteBytes: 800_000 };
    const on = (cores: number) => gate(runOf(), runOf({ metrics }, { environment: { machine: 'b', cores } }));
    expect(kinds(await on(4))).toEqual(['counter', 'counter']);
    expect(kinds(await on(8))).toEqual([]);
  });

  it('of what was read are not gated when the Parquet had another writer', async () => {
    const reading = (metrics: CellOptions['metrics'], parquetWriter?: 'PyArrow'): Run => ({
      ...runOf({ metrics }),
      datasets: { files: { t: { digest: 'd', synthetic: false, parquetBytes: 900, parquetWriter } } },
    });
    const [little, much] = [1000, 90_000].map((n) => ({ inputBytes: n, inputRecords: n }));
    const judge = (base: Run, next: Run) => gate(base, next, { gateCounters: true });
    const across = await judge(reading(little), reading({ ...much, tasks: 12 }, 'PyArrow'));
    expect(across.cells[0].faults.map(({ message }) => message)).toEqual([expect.stringMatching(/^tasks/)]);
    expect(across.notes.join()).toContain('Bytes and records read are not gated');
    expect(kinds(await judge(reading(little, 'PyArrow'), reading(much, 'PyArrow')))).toEqual([
      'counter',
      'counter',
    ]);
  });

  it('ignore a change within what the baseline itself showed', async () => {
    const base = runOf();
    base.cells[0].samples[0].metrics!.inputBytes = 18_000_000;
    expect(kinds(await gate(base, more, { gateCounters: true }))).toEqual([]);
  });

  it('are not judged from samples with retried tasks', async () => {
    const next = structuredClone(more);
    for (const sample of next.cells[0].samples) sample.flags = ['failed-tasks'];
    expect((await gate(runOf(), next, { gateCounters: true })).outcome).toBe('inconclusive');
  });
});

it.each([
  ['ok', 'failed', 'failed'],
  ['ok', 'timeout', 'failed'],
  ['ok', 'wrong-answer', 'failed'],
  ['ok', 'not-applied', 'failed'],
  ['not-applied', 'timeout', 'failed'],
  ['ok', 'pending', 'inconclusive'],
  ['failed', 'ok', 'inconclusive'],
  ['failed', 'failed', 'inconclusive'],
  ['timeout', 'timeout', 'passed'],
  ['inapplicable', 'inapplicable', 'passed'],
] as const)('a cell that goes from %s to %s: %s', async (before, after, outcome) => {
  const [base, next] = [before, after].map((status) =>
    makeRun([makeCell({ status }), makeCell({ variant: 'other' })]),
  );
  const judgement = await gate(base, next);
  expect(judgement.outcome).toBe(outcome);
  expect(judgement.cells[0].ratio).toBeUndefined();
});

it('fails on a changed answer', async () => {
  expect(kinds(await gate(runOf(), runOf({ answer: { rows: 2, digest: 'other' } })))).toEqual(['answer']);
});

it('takes another digest for a changed answer when the rows are gone', async () => {
  const [base, next] = ['a', 'b'].map((digest) =>
    runOf({ answer: { rows: 1, digest, arrow: 'answers/gone.arrow' } }),
  );
  expect((await gate(base, next)).cells[0].answer).toEqual({
    same: false,
    details: [expect.stringContaining('gone.arrow')],
  });
});

it('says what else changed', async () => {
  const base = runOf({ plan: 'plans/a.txt', joins: ['BroadcastHashJoin'] });
  const next = runOf(
    { plan: 'plans/a.txt', joins: ['SortMergeJoin'] },
    { environment: { spark: '4.0.1', conf: { 'spark.x': '1' } } },
  );
  next.queries[0].variants[0].source += ' WHERE true';
  next.queries[0].params.since = 2021;
  const comparison = await compareStored(
    { dir: scratch({ 'plans/a.txt': 'one' }), run: base },
    { dir: scratch({ 'plans/a.txt': 'two' }), run: next },
  );
  expect(comparison.changes).toEqual(['Spark: 4.0.1, was 4.1.2', 'spark.x: 1, was not set']);
  expect(comparison.cells[0].changes).toEqual([
    'q1.sql changed',
    'parameter since: 2021, was not set',
    'the plan changed',
    'joins: SortMergeJoin, was BroadcastHashJoin',
  ]);
});

it('says what --against changed in the suite', async () => {
  const [older, run] = [runOf(), runOf()];
  Object.assign(older.queries[0].variants[0], { helpers: { 'rows.py': 'a', 'same.py': 'a' } });
  Object.assign(run.queries[0].variants[0], {
    source: 'SELECT 1',
    conf: { 'spark.sql.shuffle.partitions': '8' },
    helpers: { 'rows.py': 'b', 'same.py': 'a' },
  });
  run.queries[0].params.since = 2021;
  run.against = { ref: 'main', commit: 'abc', cells: older.cells, queries: older.queries };
  expect((await compareAgainst({ dir: 'run', run }))!.cells[0].changes).toEqual([
    'q1.sql changed',
    'rows.py changed',
    'parameter since: 2021, was not set',
    'spark.sql.shuffle.partitions: 8, was not set',
  ]);
});

it('refuses other data and other suites before there are samples, but not a run that read fewer tables', () => {
  const pending = { status: 'pending' as const, seconds: [] };
  expect(() => checkComparable(runOf(), runOf({ ...pending, dataset: 'scale-1' }))).toThrow(
    /different data.*ratings/,
  );
  expect(() => checkComparable(runOf(), runOf({ query: 'other' }, { suite: 'crime' }))).toThrow(
    /no cell in common/,
  );
  const wider = runOf();
  wider.datasets['scale-0.1'].movies = { digest: 'movies', synthetic: true };
  expect(() => checkComparable(wider, runOf(pending))).not.toThrow();
});
