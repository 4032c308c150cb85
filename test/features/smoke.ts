import { join } from 'node:path';
import { expect } from 'vitest';
import { bench, resultsIn, scratch } from '../support/bench.js';

/** Checks a suite's answers. `faults` are the cells that are not ok. */
export async function smoke(...args: string[]) {
  const dir = join(scratch(), 'run');
  const { stdout, stderr } = await bench(['run', ...args, '--smoke', '--out', dir]);
  expect(stdout, String(stderr)).toContain('Run folder');
  const run = resultsIn(dir);
  return { dir, run, stdout, faults: run.cells.filter(({ status }) => status !== 'ok') };
}
