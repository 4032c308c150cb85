import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readExpectation } from '../../src/measure/prepare/expected.js';
import { newQuery } from '../../src/suite/model/defaults.js';
import { HEAVY, scratch, testContext } from '../support/bench.js';

const HEADER = 'name,total,n,day,ts\n';
const answer = {
  rows: [['007', 1250.5, { exact: '1250' }, '2024-01-31', { moment: '2024-01-31 10:00:00' }]],
};

async function matches(content: string) {
  const context = testContext();
  const expectation = await readExpectation(join(scratch({ 'e.csv': content }), 'e.csv'), context);
  return { same: (await expectation(answer, newQuery('q'))).same, warnings: context.warnings };
}

test.each([
  `${HEADER}007,1250.5,1250,2024-01-31,2024-01-31T10:00:00.000Z\n`,
  `${HEADER}007,"1,250.50","1,250",1/31/2024,2024-01-31 10:00:00\n`,
  'name, total, n, day, ts\n007, 1250.5, 1250, 2024-01-31, 2024-01-31 10:00:00\n',
  'Sales\n\nname\ttotal\tn\tday\tts\n007\t1250,5\t1250\t31.01.2024\t2024-01-31 10:00\n',
])('an expect file is read as a table is: %j', HEAVY, async (content) => {
  expect((await matches(content)).same).toBe(true);
  for (const [right, wrong] of [
    ['007', '7'],
    ['31', '30'],
    ['10:', '11:'],
    ['250', '251'],
  ])
    expect((await matches(content.replace(right, wrong))).same, wrong).toBe(false);
});

test('a row of bare separators is left out with a warning, since it could be a row of nulls', async () => {
  expect(await matches(`${HEADER}007,1250.5,1250,2024-01-31,2024-01-31 10:00:00\n,,,,\n`)).toEqual({
    same: true,
    warnings: [expect.stringContaining('left out 1 blank row')],
  });
});

test('an answer that lacks a row is wrong or warned of, whatever that row looks like', async () => {
  const check = async (content: string, rows: string[][]) => {
    const context = testContext();
    const expectation = await readExpectation(join(scratch({ 'e.csv': content }), 'e.csv'), context);
    return [(await expectation({ rows }, newQuery('q'))).same, context.warnings.join()];
  };
  expect(await check('a,b\nx,y\na,b\n', [['x', 'y']])).toEqual([false, '']);
  expect(await check('a\n\n', [])).toEqual([false, '']);
  expect(await check('a\nx\n\ny\n', [['x'], ['y']])).toEqual([false, '']);
  expect(await check('a\nx\n\n', [['x']])).toEqual([
    true,
    expect.stringContaining('a blank line at its end'),
  ]);
});
