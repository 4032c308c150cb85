import { describe, expect, test } from 'vitest';
import { compareStored } from '../../src/compare/comparison.js';
import { differences } from '../../src/compare/differences.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import { emptyMetrics } from '../../src/eventlog/metrics.js';
import { sampleEvidence } from '../../src/eventlog/sample.js';
import type { Metrics } from '../../src/eventlog/types.js';
import { wordingOf } from '../../src/report/views/comparison.js';
import type { Cell, Sample } from '../../src/results/types.js';
import { scratch } from '../support/bench.js';
import { logOf, op, query, scanOf } from '../support/events.js';
import { makeCell, makeRun } from '../support/runs.js';

function sample(metrics: Partial<Metrics> = {}, seconds = 1): Sample {
  const usual = { jobMs: 900, jobs: 2, stages: 2, tasks: 4, runMs: 300, cpuMs: 250, inputBytes: 9e6 };
  return { trial: 1, pass: 1, seconds, metrics: { ...emptyMetrics(), ...usual, ...metrics } };
}

function cell(samples: Sample[], rest: Partial<Cell> = {}): Cell {
  return { query: 'q', variant: 'v', config: {}, dataset: 'd', status: 'ok', joins: [], samples, ...rest };
}

const fastest = cell([sample()], { joins: ['BroadcastHashJoin', 'SortMergeJoin'], executors: 2 });

test.each<[string, Cell, string[]]>([
  [
    'CSV',
    cell([sample({ inputBytes: 71e6, tasks: 14, runMs: 2200, cpuMs: 2100 })]),
    ['reads 71 MB, not 9.0 MB', 'uses 2.1 s of JVM CPU, not 250 ms'],
  ],
  ['Python', cell([sample({ runMs: 4000 })]), ['spends 3.8 s of task time outside the JVM, not 50 ms']],
  [
    'another join',
    cell([sample({ shuffleWriteBytes: 30e6, runMs: 900, cpuMs: 850 })], {
      joins: ['SortMergeJoin', 'SortMergeJoin'],
    }),
    ['joins by SortMergeJoin, not BroadcastHashJoin', 'shuffles 30 MB, not 0 B'],
  ],
  ['fewer executors', cell([sample()], { executors: 1 }), ['has 1 executor, not 2']],
  ['many tasks', cell([sample({ tasks: 204 })]), ['runs 204 tasks, not 4']],
  ['slow planning', cell([sample({}, 1.5)]), ['spends 600 ms on the driver, not 100 ms']],
  ['small gaps', cell([sample({ inputBytes: 12e6, shuffleWriteBytes: 900, gcMs: 5 })]), []],
  ['one odd sample', cell([sample(), sample({ runMs: 9000 }), sample()]), []],
  ['no metrics', cell([{ trial: 1, pass: 1, seconds: 5 }]), []],
  ['dropped events', cell([{ ...sample({ jobMs: 0 }), flags: ['dropped-events'] }]), []],
])('%s', (_, slower, expected) => {
  expect(differences(slower, fastest)).toEqual(expected);
});

describe('with what the event log kept of a typical sample', () => {
  async function planned(join: string, seconds: number, metrics: Partial<Metrics> = {}) {
    const plan = op(`${join} [id#1], [id#2], Inner`, 9, scanOf('orders', 1e6), scanOf('items', 10));
    const log = await logOf(query(plan, { to: 2000 + seconds * 1000 }));
    const { profile, joins } = sampleEvidence(log, { startMs: 2000, seconds });
    return cell([sample({ jobMs: seconds * 1000, ...metrics }, seconds)], { profile, joins });
  }

  test('the likeliest cause comes first, and is not said twice', async () => {
    const [slower, faster] = [
      await planned('SortMergeJoin', 3, { shuffleWriteBytes: 30e6 }),
      await planned('BroadcastHashJoin', 1),
    ];
    expect(differences(slower, faster)).toEqual([
      'joins by SortMergeJoin, not BroadcastHashJoin, on id',
      'shuffles 30 MB, not 0 B',
    ]);
  });

  test('a fact that only starts like the cause is kept', async () => {
    const [slower, faster] = [await planned('SortMergeJoin', 3), await planned('SortMergeJoin', 1)];
    Object.assign(slower.profile!.stages[0]!, { failedTasks: 2, wastedMs: 2000 });
    expect(differences({ ...slower, executors: 1 }, { ...faster, executors: 2 })).toEqual([
      'has 2 failed tasks, not 0',
      'has 1 executor, not 2',
    ]);
  });

  test('the gate says why a cell is slower, or that the logs do not tell', async () => {
    const side = async (join: string, seconds: number) => {
      const { profile } = await planned(join, seconds);
      const samples = [1, 2, 3].map((trial) => ({ trial, pass: 1, seconds: seconds + trial / 100 }));
      return { dir: scratch(), run: makeRun([makeCell({ profile, samples })]) };
    };
    const details = async (join: string) => {
      const comparison = await compareStored(await side('BroadcastHashJoin', 1), await side(join, 3));
      const rules = { threshold: 0.1, counterThreshold: 0.1, counters: false, baselineTimings: true };
      return wordingOf(applyGate(comparison, rules), true).rows[0]!.details;
    };
    expect(await details('SortMergeJoin')).toEqual([
      'likeliest cause: it joins by SortMergeJoin, not BroadcastHashJoin, on id',
    ]);
    expect(await details('BroadcastHashJoin')).toEqual(['nothing in the event logs explains it']);
  });
});
