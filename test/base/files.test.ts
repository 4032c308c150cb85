import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { insideFolder, safeName, writeFileAtomic } from '../../src/base/files.js';
import { scratch } from '../support/bench.js';

test('any two texts give two harmless file names', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a./~2f -\\α\n'), minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(text, text, (a, b) => {
      expect(safeName(a)).not.toMatch(/^[.-]|[/\\\s]/);
      expect(safeName(a) === safeName(b)).toBe(a === b);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('a write that fails leaves nothing behind', async () => {
  const dir = scratch();
  mkdirSync(join(dir, 'taken'));
  await expect(writeFileAtomic(join(dir, 'taken'), 'x')).rejects.toMatchObject({ path: join(dir, 'taken') });
  expect(readdirSync(dir)).toEqual(['taken']);
});

test.each(['../x', 'a/../../x', '/etc/hosts'])('a run cannot name %s', (path) => {
  expect(() => insideFolder('/runs/one', path)).toThrow('outside its folder');
});
