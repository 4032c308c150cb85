import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { isAtLeast, resolveSparkVersion } from '../../src/toolchain/versions.js';

test.each([
  ['3.5', '3.5.10'],
  ['3.5.1', '3.5.1'],
  ['4', '4.1.2'],
  ['4.0', '4.0.5'],
  ['4.9.1', '4.9.1'],
])('%s is Spark %s', (wanted, release) => expect(resolveSparkVersion(wanted)).toBe(release));

test.each(['3.4.4', '2', 'latest', '', '4.1.2 --index-url x', '../4.1.2'])('"%s" is refused', (wanted) =>
  expect(() => resolveSparkVersion(wanted)).toThrow(InputError),
);

test('versions compare as numbers', () => {
  expect([isAtLeast('3.9.18', '3.10'), isAtLeast('3.10.0', '3.10'), isAtLeast('3.5.10', '4')]).toEqual([
    false,
    true,
    false,
  ]);
});
