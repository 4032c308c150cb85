// What users have stored must keep opening. Add a fixture for each new format version, and never edit one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows } from '../../src/answer/stored.js';
import { packagePath } from '../../src/base/paths.js';
import { readRun } from '../../src/results/store.js';
import { FORMAT_VERSION } from '../../src/results/types.js';
import { bench, HEAVY, scratch } from '../support/bench.js';

const versions = Array.from({ length: FORMAT_VERSION }, (_, at) => at + 1);
const fixture = (version: number, name: string) => packagePath('test/fixtures', `format-${version}`, name);

// `run` of format 1 is from commit 42df957.
const runs = [...versions.map((version) => [version, 'run'] as const), [1, 'run-28338cd'] as const];

test.each(runs)('format %i: %s opens whole, and can be drawn and compared', HEAVY, async (version, name) => {
  const dir = fixture(version, name);
  const run = await readRun(dir);
  expect(run).toMatchObject(JSON.parse(readFileSync(join(dir, 'results.json'), 'utf8')));
  expect((await readRows({ dir, answer: run.cells[0]!.answer! }))!.rows).toHaveLength(
    run.cells[0]!.answer!.rows,
  );
  const out = scratch();
  expect((await bench(['report', dir, '--out', out])).exitCode).toBe(0);
  expect(readdirSync(out)).toEqual(['report.html']);
  expect((await bench(['plot', dir, '--format', 'svg', '--out', out])).exitCode).toBe(0);
  expect(readdirSync(out)).toContain(`${run.cells[0]!.query}.svg`);
  const { cells } = JSON.parse((await bench(['compare', dir, dir, '--json'])).stdout as string);
  expect(cells.map(({ ratio }: any) => ratio)).toEqual(
    run.cells.map(({ status }) => (status === 'ok' ? 1 : null)),
  );
});

test.each(versions)('a suite of format %i is valid', async (version) => {
  expect(await bench(['validate', fixture(version, 'suite')])).toMatchObject({ exitCode: 0, stderr: '' });
});
