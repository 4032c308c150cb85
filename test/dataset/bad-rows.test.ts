import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HEAVY, rounds, scratch } from '../support/bench.js';
import { read, readFrom, refusal } from './support.js';

const columns = { n: 'int', s: 'string' };

const LINES = [
  'Title',
  'n,s',
  '1,"a',
  '',
  'b',
  '"',
  '',
  '  ',
  'four,x',
  '2,"c',
  'd",extra',
  ',',
  '3,ok',
  '5',
  '6,"q"r',
  '7.5,y',
  '8,z',
];

test.each(['\n', '\r\n'])('bad rows are named by their physical lines, ended by %j', async (end) => {
  const message = await refusal(read(LINES.join(end), { columns }));
  expect(message.match(/line \d+/g)).toEqual(['line 9', 'line 10', 'line 14', 'line 15', 'line 16']);
  expect(message).toContain('"four" in column n is not a whole number');
  expect(message).toContain('"5" has 1 field, not 2');
  expect(message).toContain('--skip-bad-rows');
});

test('bad rows are skipped and counted on request', async () => {
  expect(await read(LINES.join('\n'), { columns, badRows: 'skip' })).toMatchObject({
    text: '1,"a\n\nb\n"\n3,ok\n8,z\n',
    skippedRows: 5,
    warned: expect.stringContaining('skipped 5 bad rows'),
  });
});

test('lines are right beyond the first read buffer, and the rest are counted', HEAVY, async () => {
  const many = `1,${'x'.repeat(200)}\n`.repeat(100_000);
  const message = await refusal(read(`${many}2\n${many}${'x,y\n'.repeat(9)}`, { columns }));
  expect(message.match(/line \d+/g)?.slice(0, 3)).toEqual(['line 100001', 'line 200002', 'line 200003']);
  expect(message).toContain('and 5 more');
});

test('a bad row is blamed on its own file', async () => {
  const dir = scratch({ 'a.csv': '1,x\n', 'b.csv': 'n,s\n2,y\nz,z\n' });
  expect(await refusal(readFrom(dir, { columns, files: ['*.csv'] }))).toContain('b.csv, line 3: "z"');
});

test.each(['1,a\n2,"b\n3,c\n4,d\n', '1,a\n2,"b\n3,c\n4,"d"\n5,e\n'])(
  'an open quote in %j is never skipped, as it hides other rows',
  async (file) => {
    expect(await refusal(read(file, { columns, badRows: 'skip' }))).toMatch(
      /line 2: .*quote[^]*cannot be skipped/,
    );
  },
);

test('a file of nothing but bad rows is refused even when skipping', async () => {
  expect(await refusal(read('a,b\nc,d\n', { columns, badRows: 'skip' }))).toContain('Every row is bad');
});

test('rows of bare delimiters, and a row of totals, are reported', async () => {
  const { rows, warned } = await read('s,n\na,1\n,\nTotal,1\n');
  expect(rows).toBe(2);
  expect(warned).toMatch(/row of totals[^]*left out 1 blank row/);
});

test('in a single column, "" is a null and an empty line is reported', async () => {
  expect(await read('n\n1\n""\n\n2\n')).toMatchObject({
    text: '1\n""\n2\n',
    warned: expect.stringContaining('1 blank row'),
  });
});

test('skipping never loses a sound row, whatever is broken around it', async () => {
  const broken = ['1,"a"b', '"1"2,a', '1', '1,a,b', '1,"a",b"', 'x,a', '1,"a\\"b"', '1,"a', '"'];
  const lines = fc.array(
    fc.oneof(fc.constantFrom('7,ok', '8,"o,k"', '9,"o\nk"', ''), fc.constantFrom(...broken)),
  );
  await fc.assert(
    fc.asyncProperty(lines, async (rest) => {
      const all = ['n,s', '7,ok', ...rest];
      const outcome = await read(all.join('\n'), { columns, escape: '"', badRows: 'skip' }).catch(
        (error) => error,
      );
      if (outcome instanceof Error) return void expect(outcome.message).toMatch(/line \d+: .*quote/);
      // An open quote and a later one make a sound field of all between them.
      if (rest.includes('1,"a') || rest.includes('"')) return;
      expect(outcome.text).toBe(all.flatMap((line) => (/^[789]/.test(line) ? `${line}\n` : [])).join(''));
      expect(outcome.skippedRows ?? 0).toBe(all.filter((line) => broken.includes(line)).length);
    }),
    { seed: 1, numRuns: rounds(40), endOnFailure: true },
  );
}, 600_000);

test('a line break and a blank row are noticed at the far end of a table', HEAVY, async () => {
  const rows = Array.from({ length: 200_000 }, (_, at) => `${at},x\n`).join('');
  const { text, ...rest } = await read(`n,s\n${rows}7,"a\nb"\n,\n`);
  expect(text === `${rows}7,"a\nb"\n`).toBe(true);
  expect(rest).toMatchObject({
    rows: 200_001,
    multiLine: true,
    warned: expect.stringContaining('1 blank row'),
  });
});

test.each([
  ['a title', 'Sales\n1,2024-01-02\n', /line 1: .*If line 1 is a header/s, /To read such quotes/],
  ['an escaped quote', '1,2024-01-02\n2,"a \\" b"\n', /line 2: .*quote escaped as/, /If line 1/],
  [
    'a value with the words of a message',
    '1,2024-01-02\n2,escaped as\n',
    /To read such values/,
    /such quotes/,
  ],
])('the remedy for %s goes by the fault', async (_, content, said, unsaid) => {
  const keys = { columns: { id: 'int', day: 'date' }, header: false, escape: '"' };
  const text = await refusal(read(content, keys));
  expect(text).toMatch(said);
  expect(text).not.toMatch(unsaid);
});
