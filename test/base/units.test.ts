import { expect, test } from 'vitest';
import { formatBytes, formatDuration, parseDuration } from '../../src/base/units.js';

test.each([
  ['90', 90],
  ['500ms', 0.5],
  ['10m', 600],
  ['2 min', 120],
  ['1h30m', 5400],
  ['0s', undefined],
  ['-5', undefined],
  ['5x', undefined],
  ['', undefined],
])('the duration %j is %s seconds', (text, seconds) => expect(parseDuration(text)).toBe(seconds));

test('durations and sizes are rounded to what a reader needs', () => {
  expect([0.5, 59.6, 150, 3725].map(formatDuration)).toEqual(['0.5 s', '1 min', '2 min 30 s', '1 h 2 min']);
  expect([999, 999_600, 9_040_000, 71e6].map(formatBytes)).toEqual(['999 B', '1.0 MB', '9.0 MB', '71 MB']);
});
