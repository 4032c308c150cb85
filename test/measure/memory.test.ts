import { expect, test } from 'vitest';
import { megabytes } from '../../src/measure/prepare/memory.js';

test.each([
  ['1073741824', 1024],
  ['1073741824b', 1024],
  [' 2GB', 2048],
  ['512k', 0.5],
  ['1.5g', Infinity],
])('the size "%s" is %d MB', (size, expected) => expect(megabytes(size)).toBe(expected));
