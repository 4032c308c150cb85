import { expect, test } from 'vitest';
import type { Profile } from '../../src/eventlog/diff/profile.js';
import { Candidates } from '../../src/tune/search/candidates.js';
import type { Conf, SearchSample } from '../../src/tune/search/series.js';
import { reasonFor } from '../../src/tune/search/reason.js';

const KEY = 'spark.sql.autoBroadcastJoinThreshold';
const TUNED = { [KEY]: '64m' };

function sample(conf: Conf, cell: string, seconds: number, shuffleBytes: number): SearchSample {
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
  const samples = [
    sample({}, 'large', 10, 1e9),
    sample({}, 'small', 2, 2e8),
    sample(TUNED, 'large', seconds, 1e6),
    sample(TUNED, 'small', 1, 1e6),
  ];
  const candidates = new Candidates(
    { run: async () => ({ samples, dropouts: [], executions: 4, seconds: 25 }) },
    'time',
  );
  await candidates.run({ steps: [] });
  expect(reasonFor(candidates, TUNED, KEY)).toMatch(reason);
});
