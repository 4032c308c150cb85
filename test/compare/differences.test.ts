import { expect, test } from 'vitest';
import { differences } from '../../src/compare/differences.js';
import { emptyMetrics } from '../../src/eventlog/metrics.js';
import type { Metrics } from '../../src/eventlog/types.js';
import type { Cell, Sample } from '../../src/results/types.js';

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
