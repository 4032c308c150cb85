import { expect, test } from 'vitest';
import { bench, scratch } from '../support/bench.js';

test('validate refuses only what Spark confirms', async () => {
  const cwd = scratch({
    'rates.csv': 'id,rate\n1,10\n',
    'q/column.sql': 'SELECT 1, from x FROM (SELECT id AS from FROM rates)',
    'q/field.sql': 'SELECT CAST(struct(2) AS STRUCT<a :BIGINT>).a',
    'q/quote.sql': "SET owner = O'Neill",
    'bad/table.sql': "SELECT '😀', from x FROM rates\nJOIN `Rats`",
    'bad/param.sql': 'SELECT 1;\nSELECT :since',
    'bad/open.sql': 'SELECT 1 /* /* */',
    'bad/syntax.sql': 'SELECT * FROM nowhere WHERE a = = 1',
  });
  const validate = (folder: string) => bench(['validate', folder, '--table', 'rates=rates.csv'], { cwd });
  expect(await validate('q')).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('is valid') });
  const { exitCode, stderr } = await validate('bad');
  expect(exitCode).toBe(2);
  expect(String(stderr).match(/(?<=^error: bad\/).*/gm)).toEqual([
    'open.sql, line 1: this /* is never closed',
    'param.sql, line 2: parameter since is not declared',
    expect.stringContaining('syntax.sql, line 1: [PARSE_SYNTAX_ERROR]'),
    'table.sql, line 2: table Rats is not declared',
  ]);
});

test('tuning refuses a variant that has no result', async () => {
  const { exitCode, stderr } = await bench(['tune', 'a.sql'], {
    cwd: scratch({ 'a.sql': 'SET a = 1; RESET' }),
  });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('has no answer to keep')]);
});
