import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HEAVY, rounds } from '../support/bench.js';
import { read, refusal, type Keys } from './support.js';

const fileOf = (values: string[], delimiter = ',') =>
  `k${delimiter}v\n${values.map((value) => `x${delimiter}"${value}"\n`).join('')}`;

async function readValues(values: string[], type?: string, keys: Keys = {}) {
  const table = await read(fileOf(values, keys.delimiter), {
    ...keys,
    columns: type ? { k: 'string', v: type } : undefined,
  });
  const lines = table.text.trimEnd().split('\n');
  return { ...table, type: table.types[1], values: lines.map((line) => line.slice(2)) };
}

const MANY = 5000;

describe('a declared type', () => {
  test.each<[string, Record<string, string>, Keys?]>([
    [
      'int',
      {
        '400.0': '400',
        '0830': '830',
        ' 7 ': '7',
        '+5': '5',
        '−5': '-5',
        '1.2e3': '1200',
        '1,234': '1234',
        ' ': '',
        '-0': '0',
      },
    ],
    ['bigint', { '9223372036854775807': '9223372036854775807', '9007199254740993.00': '9007199254740993' }],
    [
      'decimal(30,4)',
      { '12345678901234567890.1234': '12345678901234567890.1234', '1.50000': '1.5000', '25e-3': '0.0250' },
    ],
    [
      'double',
      {
        '1': '1.0',
        '.5': '0.5',
        '1,234.50': '1234.5',
        '1E3': '1000.0',
        nan: 'NaN',
        '-inf': '-Infinity',
        Infinity: 'Infinity',
      },
    ],
    [
      'double',
      { '1.234,5': '1234.5', '1\u00a0234,5': '1234.5', '1.234': '1234.0', '0,5': '0.5' },
      { delimiter: ';' },
    ],
    ['double', { '1.234': '1.234' }],
    ['double', { '1.234': '1234.0' }, { decimal: ',' }],
    ['boolean', { TRUE: 'true', no: 'false', '1': 'true' }],
    [
      'date',
      {
        '2024/1/31': '2024-01-31',
        '31 Jan 2024': '2024-01-31',
        'March 5, 2024': '2024-03-05',
        '20240229': '2024-02-29',
        '2024-01-31 00:00:00': '2024-01-31',
        '2024-01-31T00:00:00.000+02:00': '2024-01-31',
        '0001-01-01': '0001-01-01',
      },
    ],
    ['date', { '01.02.2024': '2024-02-01', '31.01.2024': '2024-01-31', '1/2/2024': '2024-02-01' }],
    [
      'date',
      { '01/08/2020 12:00:00 AM': '2020-01-08', '2020-03-04': '2020-03-04' },
      { dateFormat: 'MM/dd/yyyy' },
    ],
    ['date', { '01/02/24': '2024-02-01' }, { dateFormat: 'dd/MM/yy' }],
    [
      'timestamp',
      {
        '01/08/2020 12:00:00 AM': '2020-01-08 00:00:00',
        '01/08/2020 01:02:03 PM': '2020-01-08 13:02:03',
        '1/8/2020 9:05': '2020-01-08 09:05:00',
      },
      { dateFormat: 'MM/dd/yyyy' },
    ],
    [
      'timestamp',
      {
        '2024-01-01T01:00+02:00': '2023-12-31 23:00:00',
        '2024-01-01 01:00:00 -0130': '2024-01-01 02:30:00',
        '2024-01-01T01:00:00.123456000Z': '2024-01-01 01:00:00.123456',
        '2024-01-01 01:00:00 UTC': '2024-01-01 01:00:00',
        '2024-01-01': '2024-01-01 00:00:00',
      },
    ],
    ['string', { ' a\\b ': ' a\\b ', '007': '007', 'n/a': '', NULL: 'NULL' }, { nulls: ['n/a'] }],
  ])('%s reads %j', async (type, cases, keys) => {
    expect((await readValues(Object.keys(cases), type, keys)).values).toEqual(Object.values(cases));
  });

  test.each([
    ['int', '1.5'],
    ['int', '1.500'],
    ['int', '2147483648'],
    ['int', '15e-1'],
    ['int', '0x10'],
    ['int', 'NaN'],
    ['bigint', '1.00000000000000000000000000000000000000001'],
    ['decimal(5,2)', '1.2345'],
    ['decimal(5,2)', '1000'],
    ['double', '1e999'],
    ['double', '1_0'],
    ['double', 'n/a'],
    ['boolean', 'maybe'],
    ['date', '2023-02-29'],
    ['date', '2024-01-31 10:00:00'],
    ['date', '45322'],
    ['date', '1/2/24'],
    ['date', '24-01-02'],
    ['date', 'infinity'],
    ['timestamp', '2024-01-01 00:00:00.1234567'],
    ['string', 'a\0'],
  ])('%s refuses %j', async (type, value) => {
    expect(await refusal(readValues([value], type))).toContain(
      `t.csv, line 2: ${JSON.stringify(value)} in column v `,
    );
  });
});

describe('an inferred type', () => {
  test.each([
    [['1', '-20'], 'bigint', ['1', '-20']],
    [['1', '2.50'], 'double', ['1.0', '2.5']],
    [['0.30000000000000004'], 'double', ['0.30000000000000004']],
    [['4.9E-324', '-9.9E-324'], 'double', ['5e-324', '-1e-323']],
    [['01234', '90210'], 'string', ['01234', '90210']],
    [['+15551234567'], 'string', ['+15551234567']],
    [['12345678901234567890'], 'decimal(38,0)', ['12345678901234567890']],
    [['1234567890123456.789', '1'], 'decimal(38,3)', ['1234567890123456.789', '1.000']],
    [['True', 'false'], 'boolean', ['true', 'false']],
    [['1/31/2024'], 'date', ['2024-01-31']],
    [['2024-01-31', '2024-01-31 10:00'], 'timestamp', ['2024-01-31 00:00:00', '2024-01-31 10:00:00']],
  ])('of %j is %s', async (written, type, values) => {
    expect(await readValues(written)).toMatchObject({ type, values, warned: '' });
  });

  test.each([
    ['1', '2.5', 'double'],
    ['1', '007', 'string'],
    ['1', 'n/a', 'string'],
    ['', '7', 'bigint'],
    ['0.5', '0.12345678901234567890123', 'decimal(38,23)'],
  ])('of many %j and a late %j is %s', HEAVY, async (usual, late, type) => {
    const table = await readValues([...Array(MANY).fill(usual), late]);
    expect([table.type, table.values.at(-1)]).toEqual([type, late]);
  });

  test.each([
    [['1', '2', 'n/a'], /column v is read as string, since "n\/a".*nulls/],
    [['1.5', '2.5', 'oops', '3.5'], /since "oops" is not a number/],
    [['1,5', '2,5', 'oops'], /since "oops" is not a number/],
    [['13/02/2024', '14/02/2024', 'soon'], /since "soon" is not a date.*dateFormat/],
    [['2024-02-13', '2024-02-14', '2024-02-31'], /since "2024-02-31" is not a date/],
    [['true', 'false', 'maybe'], /since "maybe" is not true or false/],
  ])('names the value that turns %j into text', async (values, warning) => {
    expect((await readValues(values)).warned).toMatch(warning);
  });
});

describe('an ambiguous value', () => {
  test.each<[string, string | undefined, Keys, string]>([
    ['01/02/2024', 'date', {}, 'dateFormat'],
    ['01/02/2024', undefined, {}, 'dateFormat'],
    ['1.234', 'double', { delimiter: ';' }, 'decimal'],
    ['1,234', undefined, {}, 'decimal'],
  ])('%s as %s names its line and the key', async (value, type, keys, key) => {
    const message = await refusal(readValues(['', value], type, { ...keys, badRows: 'skip' }));
    expect(message).toContain(`line 3: "${value}" in column v is ambiguous`);
    expect(message).toContain(`\`${key}: `);
  });

  test('is settled by a value far below it', async () => {
    const { values } = await readValues([...Array(MANY).fill('01/02/2024'), '13/02/2024']);
    expect([values[0], values.at(-1)]).toEqual(['2024-02-01', '2024-02-13']);
  });

  test('is found far below plain ones', async () => {
    expect(await refusal(readValues([...Array(MANY).fill('1'), '1,234'], 'int'))).toContain(
      `line ${MANY + 2}: "1,234"`,
    );
  });
});

test('a file that needs no conversion gives what converting it gives', async () => {
  const columns = { i: 'bigint', d: 'double', s: 'string', day: 'date', at: 'timestamp' };
  const moment = fc
    .date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true })
    .map((date) => date.toISOString());
  const text = fc.string({ unit: fc.constantFrom(...'a é,"#\\\'\t;'), maxLength: 4 });
  const row = fc.tuple(
    fc.integer().map(String),
    fc
      .tuple(fc.integer(), fc.integer({ min: 0, max: 12 }))
      .map(([digits, places]) => (digits / 10 ** places).toFixed(places)),
    text.map((value) => (/[,"#]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value)),
    moment.map((iso) => iso.slice(0, 10)),
    moment.map((iso) => iso.slice(0, -1).replace('T', ' ')),
  );
  await fc.assert(
    fc.asyncProperty(row, async (cells) => {
      const plain = await read(`${cells.join(',')}\n`, { columns });
      // A null text that never occurs rules out taking the file as it is.
      expect(plain.text).toBe((await read(`${cells.join(',')}\n`, { columns, nulls: ['never'] })).text);
    }),
    { seed: 1, numRuns: rounds(20) },
  );
}, 600_000);

test(
  'a wide table, whose rows are taken as lists, has the types and values of a narrow one',
  HEAVY,
  async () => {
    const kinds = [
      { given: ['7', ''], stored: ['7', ''] },
      { given: ['1.50', '2e1'], stored: ['1.5', '20.0'] },
      { given: ['2024-01-31', '2024-02-01'], stored: ['2024-01-31', '2024-02-01'] },
      { given: ['007', '"a,b"'], stored: ['007', '"a,b"'] },
      { given: ['TRUE', 'false'], stored: ['true', 'false'] },
    ];
    const tableOf = (copies: number) => {
      const columns = Array.from({ length: copies }, () => kinds).flat();
      const rows = [0, 1].map((row) => columns.map(({ given }) => given[row]));
      return read([columns.map((_, at) => `c${at}`), ...rows].map((row) => `${row.join()}\n`).join(''));
    };
    const [narrow, wide] = [await tableOf(1), await tableOf(60)];
    expect(narrow.text).toBe(
      [0, 1].map((row) => `${kinds.map(({ stored }) => stored[row]).join()}\n`).join(''),
    );
    expect(wide.types).toEqual(Array(60).fill(narrow.types).flat());
    expect(wide.text).toBe(narrow.text.replace(/.+/g, (line) => Array(60).fill(line).join()));
  },
);

test.each([
  ['texts that need quotes', 'a,b,c\n"x""y","#1"," "\n"two\nlines",a\\b,\'\n', {}],
  ['a first text like a byte-order mark', 'a,b\n\ufeffx,1\n,2\ny,3\n', {}],
  ['blank rows and repeated headers', 'a,b\n,1\n,\n , \na,b\nx,\n', {}],
  ['nulls and spaces after the delimiter', 'a; b\nNA; 1,5\nx; NA\n', { nulls: ['NA'] }],
  ['a type that the first rows do not show', `a,b\n${'1,\n'.repeat(4100)}1.5,2024-01-31\n`, {}],
  ['a row that is skipped', 'a,b\n1,x\ntwo,y\n3,w\n', { types: { a: 'int' }, badRows: 'skip' as const }],
])('a wide table with %s has the bytes of a narrow one', HEAVY, async (_, content, keys) => {
  const [delimiter, added] = [/[,;] ?/.exec(content)![0], 260];
  const ends = (text: string, more: (line: string) => string) =>
    text.replace(/((?:"[^"]*"|[^"\n])*)\n/g, (_, line: string) => `${line}${more(line)}\n`);
  const names = Array.from({ length: added }, (_, at) => `${delimiter}more${at}`).join('');
  const isHeader = (line: string) => content.startsWith(`${line}\n`);
  const narrow = await read(content, keys);
  const wide = await read(
    ends(content, (line) => (isHeader(line) ? names : delimiter.repeat(added))),
    keys,
  );
  expect(wide.text).toBe(ends(narrow.text, () => ','.repeat(added)));
  expect([wide.rows, wide.multiLine, wide.warnings.length]).toEqual([
    narrow.rows,
    narrow.multiLine,
    narrow.warnings.length,
  ]);
});
