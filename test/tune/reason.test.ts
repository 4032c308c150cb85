import { expect, test } from 'vitest';
import type { Profile } from '../../src/eventlog/diff/profile.js';
import { Field } from '../../src/tune/search/field.js';
import type { Conf, Lap } from '../../src/tune/search/heat.js';
import { reasonFor } from '../../src/tune/search/reason.js';

const KEY = 'spark.sql.autoBroadcastJoinThreshold';
const TUNED = { [KEY]: '64m' };

function lap(conf: Conf, cell: string, seconds: number, shuffleBytes: number): Lap {
  const lists = { scans: [], joins: [], shuffles: [], udfs: [], writes: [], stages: [] };
  const size = { executors: 1, cores: 2, meanCores: 2, inputRows: 1e6, inputBytes: 1e8, cacheHits: 0 };
  const ms = 1000 * seconds;
  const profile = { ...lists, ...size, planned: false, ms, jobMs: ms, shuffleBytes } as Profile;
  return { conf, cell, seconds, profile, work: String(shuffleBytes) };
}

test.each([
  [8, /^large shuffles/],
  [12, /^small shuffles/],
])('when the query of 10 s that changed most takes %d s, the reason is %s', async (seconds, reason) => {
  const laps = [
    lap({}, 'large', 10, 1e9),
    lap({}, 'small', 2, 2e8),
    lap(TUNED, 'large', seconds, 1e6),
    lap(TUNED, 'small', 1, 1e6),
  ];
  const field = new Field({ run: async () => ({ laps, exits: [], executions: 4, seconds: 25 }) }, 'time');
  await field.run({ entries: [] });
  expect(reasonFor(field, TUNED, KEY)).toMatch(reason);
});
