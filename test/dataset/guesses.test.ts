// A guess never changes a value.
import { stringify } from 'csv-stringify/sync';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { bench, HEAVY, rounds, scratch } from '../support/bench.js';
import { read, readFrom, refusal } from './support.js';

const secondColumn = (text: string) => (parse(text) as string[][]).map((row) => row[1]);
const fileOf = (values: string[], delimiter = ',', other = '1.5') =>
  stringify([['k', 'v', 'w'], ...values.map((value) => ['x', value, other])], { delimiter });

describe('text that resembles numbers', () => {
  test.each([
    ['lists of ids', ['101,205', '310,114,220', '407'], "decimal: '.'"],
    ['short lists', ['1,2', '3,14'], "decimal: ','"],
    ['thousands', ['1.200.300', '17.164.110'], "decimal: ','"],
    ['spaced thousands', ['5 123 456', '987 654'], "decimal: '.'"],
    ['powers of ten', ['1e3', '5E4'], 'types: { "v": double }'],
    ['prices with a sign', ['5', '6', '$7'], 'nulls'],
    ['weights with a unit', ['5', '6', '7kg'], 'nulls'],
    ['numbers that are often missing', ['5', 'n/a', '6', 'n/a'], 'nulls'],
    ['numbers with two words for none', ['5', 'n/a', '6', '-', '7'], 'nulls'],
    ['many numbers and one mistyped', [...Array(200).fill('2.5'), '2.5.1'], 'nulls'],
  ])('%s stay text, and the warning names a key', async (_, values, key) => {
    const table = await read(fileOf(values));
    expect([table.types, secondColumn(table.text)]).toEqual([['string', 'string', 'double'], values]);
    expect(table.warned).toContain(key);
  });

  test.each([
    ['addresses', ['192.168.100.200', '172.217.164.110']],
    ['addresses of any length', ['192.168.100.200', '172.217.164.110', '10.0.0.1']],
    ['phone numbers', ['555 123 456', '555 987 654']],
    ['phone numbers as people type them', ['5551234567', '5559876543', '(555) 123-4567', '555.123.4567']],
    ['postal codes', ['90210', '10001', '10001-1234']],
    ['codes', ['12E3', '45E1']],
    ['invoices', ['536365', '536366', 'C536379']],
    ['stock codes', ['71053', '22752', '85123A']],
    ['hashes', ['1234567', '7654321', '3f2a9c1']],
    ['long ids', ['1234567891'.repeat(5), '9876543219'.repeat(5)]],
    ['versions', ['1.2', '3.4', '2.1', '1.2.3', '2.0-beta']],
    ['words and digits', ['7', 'red', '12', 'green']],
  ])('%s stay text with no warning', async (_, values) => {
    const table = await read(fileOf(values));
    expect([table.types[1], secondColumn(table.text), table.warned]).toEqual(['string', values, '']);
  });

  test.each([['101,205'], ['12E3']])('%s does so below many plain numbers too', HEAVY, async (value) => {
    expect(secondColumn((await read(fileOf([...Array(5000).fill('7'), value]))).text).at(-1)).toBe(value);
  });

  test("a column's own fractions, or the key, make them numbers", async () => {
    expect(secondColumn((await read(fileOf(['1,250', '2,000.5']))).text)).toEqual(['1250.0', '2000.5']);
    expect(secondColumn((await read(fileOf(['1,250']), { decimal: '.' })).text)).toEqual(['1250']);
  });

  test('versions get a warning, and its key keeps them apart', async () => {
    const file = fileOf(['1.10', '1.1']);
    expect((await read(file)).warned).toContain('`types: { "v": string }`');
    expect(secondColumn((await read(file, { types: { v: 'string' } })).text)).toEqual(['1.10', '1.1']);
  });
});

describe("another column's commas never turn 1.250 into 1250", () => {
  test('between commas it has a decimal point', async () => {
    expect(secondColumn((await read(fileOf(['1.250', '2.500'], ',', '3,14'))).text)).toEqual(['1.25', '2.5']);
  });

  test('elsewhere it stays text, or stops a declared number, however far down it is', HEAVY, async () => {
    const file = fileOf([...Array(5000).fill('7'), '1.250'], ';', '3,14');
    expect(secondColumn((await read(file)).text).at(-1)).toBe('1.250');
    expect(await refusal(read(file, { columns: { v: 'double', w: 'double' } }))).toContain(
      'line 5002: "1.250" in column v is ambiguous',
    );
  });
});

test.each([
  ['a repeated header', 'city,n\nAthens,1\ncity,n\n\ufeffcity,n\nBerlin,2\n', 'Athens,1\nBerlin,2\n'],
  ["Hive's delimiter", 'id\x01name\n1\x01Ann\n', '1,Ann\n'],
  ['a blank header cell', 'item,,colour\nlamp,a,red\n', 'lamp,a,red\n'],
  ['two blank header cells', '"",,item,colour\n1,a,lamp,red\n', '1,a,lamp,red\n'],
  ["Spark's escapes", 'id,t\n1,"say \\"hi\\" \\\\"\n', '1,"say ""hi"" \\"\n'],
  ['a backslash that escapes nothing', 'id,t\n1,"C:\\"\n2,"a""b"\n', '1,C:\\\n2,"a""b"\n'],
  ['a year before the month', 'id,at\n1,2020 Nov 07 01:00:00 PM\n', '1,2020-11-07 13:00:00\n'],
  ['a header that starts like ORC', 'ORCID,n\na,1\n', 'a,1\n'],
])('%s', async (_, content, text) => {
  expect((await read(content)).text).toBe(text);
});

test('titles that outnumber the rows name skipLines, which reads them', async () => {
  const file = `${'A title\n'.repeat(5)}id;city\n0;a\n1;b\n`;
  expect(await refusal(read(file))).toContain('skipLines: 5');
  expect((await read(file, { skipLines: 5 })).text).toBe('0,a\n1,b\n');
});

test('short rows do not change the delimiter, and their remedy names no key', async () => {
  const message = await refusal(read('id\tprice\tnote\n1\t"1,200.50"\n2\t3,400\n'));
  expect(message).toMatch(/line 2: .* has 2 fields, not 3[^]*line 3/);
  expect(message).not.toContain('`');
});

test("folders give columns, wherever they are declared, and an editor's backup is left out", async () => {
  const dir = scratch({
    't/_SUCCESS': '',
    't/country=D%2FE/part-0.csv': 'id\n1\n',
    't/country=D%2FE/part-0.csv~': 'id\n1\n',
    't/country=__HIVE_DEFAULT_PARTITION__/part-0.csv': 'id\n2\n',
  });
  const table = await readFrom(dir, { files: ['t'] });
  expect(table.text.trim().split('\n').sort()).toEqual(['1,D/E', '2,']);
  expect(table.warned).toMatch(/leaves out .*part-0.csv~: .* backup/);
  expect((await readFrom(dir, { files: ['t'], columns: { country: 'string', id: 'int' } })).text).toContain(
    'D/E,1\n',
  );
});

describe('from the command line', HEAVY, () => {
  const describing = (files: Record<string, string>, ...args: string[]) =>
    bench(['data', 'describe', ...args], { cwd: scratch(files) });

  test('the flag that an error names settles it', async () => {
    const files = { 't.csv': 'a\x1b[31m,day\n1,01/02/2024\n' };
    const flag = /`(--table-key \S+)`/.exec(
      String((await describing(files, '--table', 't=t.csv')).stderr),
    )![1];
    const { stdout } = await describing(files, '--table', 't=t.csv', ...flag.split(' '));
    expect(stdout).toMatch(/day +date/);
    expect(stdout).not.toContain('\x1b');
  });

  test('the crime suite refuses stations that are given in feet', async () => {
    const files = { 'LAPD_Police_Stations.csv': 'DIVISION,PREC,x,y\nA,1,6486000.5,1838000.25\n' };
    expect(await describing(files, 'crime', '--data', '.', '--only', 'stations')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('line 2: "6486000.5" in column x is not a longitude'),
    });
  });
});

test('a table in a random dialect gives its values back, or is refused', async () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'ab"\\,;|é \n'), maxLength: 5 })
    .map((inner) => `w${inner}w`);
  const row = fc.record({
    text,
    cents: fc.integer({ min: -9_999_999, max: 9_999_999 }),
    day: fc.integer({ min: 0, max: 20_000 }),
  });
  const dialect = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|', '\x01'),
    escape: fc.constantFrom('"', '\\'),
    record_delimiter: fc.constantFrom('\n', '\r\n'),
    bom: fc.boolean(),
    locale: fc.constantFrom('en-US', 'de-DE', 'en-GB'),
    useGrouping: fc.boolean(),
  });
  let readBack = 0;
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1, maxLength: 6 }),
    dialect,
    async (rows, { locale, useGrouping, ...options }) => {
      const dateOf = (day: number) => new Date(day * 86_400_000);
      const written = rows.map((one) => [
        one.text,
        (one.cents / 100).toLocaleString(locale, { useGrouping, minimumFractionDigits: 2 }),
        dateOf(one.day).toLocaleDateString(locale, { timeZone: 'UTC' }),
      ]);
      const file = stringify([['name', 'price', 'day'], ...written], { ...options, quoted_match: /\n/ });
      // With no quote to escape, nothing in a file shows that its backslashes are doubled.
      const hidden = options.escape === '\\' && !file.includes('\\"');
      const keys = {
        columns: { name: 'string', price: 'decimal(9,2)', day: 'date' },
        ...(hidden && { escape: '\\' as const }),
      };
      const table = await read(file, keys).catch((error) => void expect(error).toBeInstanceOf(InputError));
      if (!table || table.warned.includes('backslashes')) return;
      readBack++;
      expect(parse(table.text)).toEqual(
        rows.map((one) => [
          one.text,
          (one.cents / 100).toFixed(2),
          dateOf(one.day).toISOString().slice(0, 10),
        ]),
      );
    },
  );
  await fc.assert(property, { seed: 14, numRuns: rounds(30) });
  expect(readBack).toBeGreaterThan(rounds(30) / 2);
});

describe('a table of several files', () => {
  const table = (files: Record<string, string>, keys = {}) =>
    readFrom(scratch(files), { files: ['d'], ...keys });

  test.each([
    ['id;v\n1;2,5\n', 'id,v\n2,1.250\n'],
    ['id;v\n1;1.250\n', 'id,v\n2,2.5\n'],
    ['id;v\n1;13/02/2024\n', 'id,v\n2,01/02/2024\n'],
  ])('takes no evidence from a file in another dialect: %j and %j', async (a, b) => {
    expect(await refusal(table({ 'd/a.csv': a, 'd/b.csv': b }))).toContain('in different dialects');
  });

  test('names the columns that only its later files have', async () => {
    const { warned } = await table({ 'd/a.csv': 'id\n1\n', 'd/b.csv': 'id,extra\n2,x\n' });
    expect(warned).toContain('first file lacks extra');
  });

  test.each([[undefined], [{ id: 'int', n: 'int' }]])(
    "keeps a file's own values over its folder's",
    async (columns) => {
      const files = { 'd/id=7/a.csv': 'id,n\n1,5\n', 'd/id=8/a.csv': 'id,n\n2,6\n' };
      expect((await table(files, { columns })).text).toBe('1,5\n2,6\n');
    },
  );

  test('with no header is told which key says so', async () => {
    expect(await refusal(table({ 'd/a.csv': 'ann,rome\nbo,oslo\n', 'd/b.csv': 'cy,bern\n' }))).toContain(
      'header: false',
    );
  });
});

test('a header that was taken for a title is told which key keeps it', async () => {
  const content = 'id,name,\n1,x,\n2,y,z\n';
  expect(await refusal(read(content))).toContain('skipLines: 0');
  expect((await read(content, { skipLines: 0 })).rows).toBe(2);
});
