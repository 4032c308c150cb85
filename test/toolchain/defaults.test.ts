import { expect, test } from 'vitest';
import { parseProperties } from '../../src/toolchain/defaults.js';

test('spark-defaults.conf is read as Java reads it', () => {
  const lines = [
    '# a comment that ends in \\',
    'spaces    yarn  ',
    '! another',
    'equals = -Da=b -Dc=d',
    'colon:hdfs://nn:8020/x',
    'long one,\\',
    '    two',
    'escaped C:\\\\dir\\u03b1\\\\',
    'empty',
  ];
  expect(parseProperties(lines.join('\r\n'))).toEqual({
    spaces: 'yarn',
    equals: '-Da=b -Dc=d',
    colon: 'hdfs://nn:8020/x',
    long: 'one,two',
    escaped: 'C:\\dirα\\',
    empty: '',
  });
});
