// @module-tag heavy
import { expect, test } from 'vitest';
import { bench, scratch } from '../../support/bench.js';

test.each([[[]], [['a.sql', '--param', 'least=1']]])('describe reads a --table beside %j', async (args) => {
  const cwd = scratch({ 't.csv': 'n\n1\n2\n', 'a.sql': 'SELECT * FROM t WHERE n > :least' });
  const { stdout, stderr } = await bench(['data', 'describe', ...args, '--table', 't=t.csv'], { cwd });
  expect(stdout, String(stderr)).toMatch(/^t: 2 rows.*\n {2}n {2}bigint$/);
});
