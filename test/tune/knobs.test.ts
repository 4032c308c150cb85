import { expect, test } from 'vitest';
import type { Profile } from '../../src/eventlog/diff/profile.js';
import { checkKnobs, chosenKnobs, givenKnobs, type Situation } from '../../src/tune/knobs.js';

function chosen(profile: object, situation: Partial<Situation> = {}) {
  const empty = { cores: 8, executors: 4, scans: [], joins: [], shuffles: [], udfs: [], stages: [] };
  const knobs = chosenKnobs({
    profiles: [{ ...empty, ...profile } as Profile],
    settings: {},
    master: 'yarn',
    goal: 'time',
    ...situation,
  });
  return Object.fromEntries(knobs.map(({ key, values }) => [key.split('.').slice(-2).join('.'), values]));
}

test('a query that only scans a little has no knob', () => {
  expect(
    chosen({ scans: [{ bytes: 1e6 }], shuffles: [{ name: 'Exchange SinglePartition', bytes: 90 }] }),
  ).toEqual({});
});

test('a large join has them all, sized by its shuffle, its cores and its heap', () => {
  const profile = {
    scans: [{ bytes: 9e9 }],
    joins: [{ name: 'SortMergeJoin' }],
    shuffles: [{ name: 'Exchange hashpartitioning(id, 200)', bytes: 1e9 }],
    udfs: [{ name: 'ArrowEvalPython', rows: 1e6 }],
  };
  expect(
    chosen(profile, { settings: { 'spark.executor.memory': '8g', 'spark.driver.memory': '2g' } }),
  ).toEqual({
    'shuffle.partitions': ['32', '128'],
    'adaptive.enabled': ['false'],
    'adaptive.advisoryPartitionSizeInBytes': ['16m', '256m'],
    'compression.codec': ['zstd'],
    'sql.autoBroadcastJoinThreshold': ['64m'],
    'join.preferSortMergeJoin': ['false'],
    'files.maxPartitionBytes': ['32m', '512m'],
    'arrow.maxRecordsPerBatch': ['50000', '2000'],
  });
});

test("an Iceberg scan has Iceberg's own size of splits, in bytes", () => {
  expect(chosen({ scans: [{ bytes: 9e9, iceberg: true }] })).toEqual({
    'read.split-size': ['33554432', '134217728', '536870912'],
  });
});

test('the goal of cost tries less of the cluster', () => {
  expect(chosen({}, { goal: 'cost', settings: { 'spark.executor.memory': '1500m' } })).toEqual({
    executors: ['2', '1'],
    'executor.memory': ['750m'],
  });
});

test('the present value is no candidate, however it is spelt', () => {
  const key = 'spark.sql.autoBroadcastJoinThreshold';
  expect(givenKnobs({ [key]: ['10485760', '10MB', '-1'] }, {})).toMatchObject([
    { values: ['-1'], present: '10m' },
  ]);
});

test.each([
  [{ 'spark.master': ['yarn'] }, 'cannot be tuned'],
  [{ partitions: ['4'] }, 'cannot be tuned'],
  [{ executors: ['0'] }, 'cannot have the value'],
  [{ 'spark.my.password': ['a', 'b'] }, 'secret'],
])('%j is refused', (knobs, message) => {
  expect(() => checkKnobs(knobs)).toThrow(message);
});

test('a knob that bench chose says why', () => {
  const profile = {
    cores: 8,
    scans: [],
    joins: [],
    udfs: [],
    stages: [],
    shuffles: [{ name: 'Exchange', bytes: 5e6 }],
  };
  const [knob] = chosenKnobs({ profiles: [profile as any], settings: {}, master: 'yarn', goal: 'time' });
  expect(knob.evidence).toMatch(/^the largest shuffle moves [\d.]+ MB on 8 cores$/);
});
