import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listRuns, readRun } from '../../src/results/store.js';
import { scratch } from '../support/bench.js';

const least = {
  formatVersion: 1,
  suite: 's',
  status: 'complete',
  environment: { spark: '4.1.2', master: 'local[*]', storage: 'file' },
  datasets: {},
  cells: [
    {
      query: 'q',
      variant: 'v',
      config: { scale: 1 },
      dataset: 'd',
      status: 'ok',
      samples: [{ trial: 1, seconds: 2 }],
    },
  ],
};
const read = (json: unknown) =>
  readRun(scratch({ 'results.json': typeof json === 'string' ? json : JSON.stringify(json) }));

test('a run needs only the documented keys, and keeps any others', async () => {
  const run = await read({ ...least, later: 1 });
  expect(run).toMatchObject({
    later: 1,
    queries: [{ id: 'q', axes: { scale: ['1'] }, variants: [{ id: 'v' }] }],
  });
});

test.each([
  ['{"formatVersion": 1,', /results\.json is damaged/],
  [null, /is damaged/],
  [
    { ...least, cells: [{ ...least.cells[0], samples: [{ trial: 1, seconds: 'x' }] }] },
    /cells\.0\.samples\.0\.seconds/,
  ],
  [{ ...least, formatVersion: 2 }, /format version 2/],
])('%j is refused as bad input', async (json, message) => {
  await expect(read(json)).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });
});

test('runs are found at any usual depth, but not inside each other', async () => {
  const root = scratch({
    'a/results.json': '',
    'a/jobs/results.json': '',
    's/t/results.json': '',
    'x/y': '',
  });
  expect(await listRuns(root)).toEqual([join(root, 'a'), join(root, 's/t')]);
});
