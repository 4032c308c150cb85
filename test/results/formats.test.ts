// What users have stored must keep opening. Add a fixture for each new format version, and never edit one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rowsOf } from '../../src/answer/stored.js';
import { packagePath } from '../../src/base/paths.js';
import { readRun } from '../../src/results/store.js';
import { FORMAT_VERSION } from '../../src/results/types.js';
import { bench, scratch } from '../support/bench.js';

const versions = Array.from({ length: FORMAT_VERSION }, (_, at) => at + 1);
const fixture = (version: number, name: string) => packagePath('test/fixtures', `format-${version}`, name);

test.each(versions)('a run of format %i opens whole, and can be drawn and compared', async (version) => {
  const dir = fixture(version, 'run');
  const run = await readRun(dir);
  expect(run).toEqual(JSON.parse(readFileSync(join(dir, 'results.json'), 'utf8')));
  expect((await rowsOf({ dir, answer: run.cells[0]!.answer! }))!.rows).toHaveLength(
    run.cells[0]!.answer!.rows,
  );
  const out = scratch();
  expect((await bench(['report', dir, '--out', out])).exitCode).toBe(0);
  expect(readdirSync(out)).toEqual(['report.html']);
  const { cells } = JSON.parse((await bench(['compare', dir, dir, '--json'])).stdout as string);
  expect(cells.map(({ ratio }: any) => ratio)).toEqual(run.cells.map(() => 1));
});

test.each(versions)('a suite of format %i is valid', async (version) => {
  expect(await bench(['validate', fixture(version, 'suite')])).toMatchObject({ exitCode: 0, stderr: '' });
});
