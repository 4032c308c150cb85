import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MAX_LINE_BYTES } from '../../src/dataset/import/csv/utf8.js';
import { HEAVY, scratch } from '../support/bench.js';
import { read, readFrom, refusal } from './support.js';

const columns = { id: 'bigint', full_name: 'string', total: 'double' };
const HEADER = 'id,full_name,total\n';
const ROWS = '1,"Zoë, €",2.5\n2,"say ""hi""\nthere",-3.0\n3,Bo,\n';
const CLEAN = HEADER + ROWS;

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const delimited = (d: string) =>
  `id${d}full_name${d}total\n1${d}"Zoë, €"${d}2.5\n2${d}"say ""hi""\nthere"${d}-3.0\n3${d}Bo${d}\n`;

const SAVED: Record<string, string | Uint8Array> = {
  clean: CLEAN,
  semicolons: delimited(';'),
  tabs: delimited('\t'),
  pipes: delimited('|'),
  'spaces after commas': delimited(', '),
  'spaces after commas, but for quoted fields': delimited(', ').replaceAll(', "', ',"'),
  'decimal commas': delimited(';').replaceAll('.', ','),
  "Excel's sep line": `sep=;\n${delimited(';')}`,
  'a byte-order mark': `\ufeff${CLEAN}`,
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  CR: CLEAN.replaceAll('\n', '\r'),
  'mixed line ends': CLEAN.replace('2.5\n', '2.5\r\n'),
  'no last line end': CLEAN.trimEnd(),
  'UTF-16': utf16(`\ufeff${CLEAN}`),
  'UTF-16 with no mark': utf16(CLEAN),
  'big-endian UTF-16': utf16(`\ufeff${CLEAN}`).swap16(),
  'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
  gzip: gzipSync(CLEAN),
  'blank rows': `\n${CLEAN.replace('2.5\n', '2.5\n\n  \n,,\n')}\n,,\n`,
  'a title': `Sales, by customer\n\n${CLEAN}`,
  'a padded title': `Sales,,\n,,\n${CLEAN}`,
  'trailing delimiters': 'id,full_name,total,\n1,"Zoë, €",2.5,\n2,"say ""hi""\nthere",-3.0,\n3,Bo,,\n',
  'all fields quoted':
    '"id","full_name","total"\n"1","Zoë, €","2.5"\n"2","say ""hi""\nthere","-3.0"\n"3","Bo",""\n',
};

describe.each([
  ['declared', { columns }],
  ['inferred', {}],
])('with %s columns', HEAVY, (_, keys) => {
  test.each(Object.entries(SAVED))('%s gives the clean rows', async (_, content) => {
    expect(await read(content, keys)).toMatchObject({
      text: ROWS,
      rows: 3,
      multiLine: true,
      types: ['bigint', 'string', 'double'],
    });
  });
});

describe('headers', () => {
  test('may be absent when columns are declared', async () => {
    expect((await read(ROWS, { columns })).text).toBe(ROWS);
  });

  test('match in any case, punctuation and order, among other columns', async () => {
    const file = 'TOTAL ,extra,"Full\nName",Id\n2.5,x,Al,1\n';
    expect((await read(file, { columns })).text).toBe('1,Al,2.5\n');
  });

  test('are recognised on a table that usually has none', async () => {
    expect((await read('ID,fullName,total\n1,Al,2.5\n', { columns, header: false })).text).toBe('1,Al,2.5\n');
  });

  test('with other names are read by position only on request', async () => {
    const file = 'id,full_name,tax\n1,Al,2.5\n';
    expect(await refusal(read(file, { columns }))).toMatch(
      /line 1: there is no column total[^]*header: true/,
    );
    expect(await read(file, { columns, header: true })).toMatchObject({
      text: '1,Al,2.5\n',
      warned: expect.stringContaining('"tax" as total'),
    });
  });

  test('never make a header of the first row of a file that lacks one', async () => {
    expect(await refusal(read('1,Al,2.5\n2,Bo,3\n', { columns, header: true }))).toContain('no column id');
    expect(await refusal(read('1,Al\n2,Bo\n'))).toContain('line 1: this looks like a row');
  });

  test('say what was left out above them', async () => {
    expect((await read(`Sales\n${CLEAN}`)).warned).toMatch(/line 2 was taken as the header.*"Sales"/);
  });

  test.each([
    [',a,b\n0,x,y\n', ['_c0', 'a', 'b']],
    ['name,2020,2021\nx,1,2\n', ['name', '2020', '2021']],
    ['Person,,Place,\na,b,c,d\n1,2,3,4\n', ['a', 'b', 'c', 'd']],
  ])('of %j name the columns', async (file, names) => {
    expect((await read(file)).columns.map(({ name }) => name)).toEqual(names);
  });

  test('below rows of data do not turn them into a title', async () => {
    const keys = { columns: { id: 'int', genre: 'string' } };
    expect(await refusal(read('1,Drama\nid,genre\n2,War\n', keys))).toContain('line 2: "id"');
  });

  test('may not repeat a name', async () => {
    expect(await refusal(read('a,A\n1,2\n'))).toContain('columns 1 and 2 are both named');
  });

  test('are not needed after skipLines', async () => {
    expect((await read(`Made today\nby us\n${ROWS}`, { columns, skipLines: 2 })).text).toBe(ROWS);
  });

  test('are needed to pick columns from a wider file', async () => {
    expect(await refusal(read('0,1,Al,2.5\n', { columns }))).toContain('4 fields and no header');
  });
});

describe('several files', () => {
  test('are joined in order, each in its own dialect', async () => {
    const dir = scratch({
      'a (1)/p10.csv': 'b;a\ny;10\n',
      'a (1)/p9.csv.gz': gzipSync('a,b\n9,x\n'),
      'a (1)/_SUCCESS': '',
      'a (1)/.crc': 'z',
    });
    for (const pattern of ['a (1)', 'a (1)/*', '*/p*.csv*']) {
      expect((await readFrom(dir, { files: [pattern] })).text).toBe('9,x\n10,y\n');
    }
  });

  test('may have names that look like globs or SQL', async () => {
    const dir = scratch({ "it's [1]*%.csv": 'a,b\n1,x\n', "it's 1%.csv": 'a,b\n2,y\n' });
    expect((await readFrom(dir, { files: ["it's [1]*%.csv"] })).text).toBe('1,x\n');
  });

  test('must all exist', async () => {
    const dir = scratch({ 't.csv': CLEAN });
    expect(await refusal(readFrom(dir, { files: ['t.csv', 'u.csv'] }))).toContain('u.csv: no such file');
    expect(await refusal(readFrom(dir, { files: ['u*.csv'] }))).toContain('u*.csv: no file matches');
  });
});

describe('text', () => {
  test('in another encoding follows the key, and is never guessed in silence', async () => {
    const file = Buffer.from('a,b\n1,\xc0\xe4\n', 'latin1');
    expect((await read(file, { encoding: 'windows-1251' })).text).toBe('1,Ад\n');
    expect((await read(file)).warned).toContain('read as Windows-1252');
  });

  test('keeps a CRLF whole across reads', async () => {
    const long = 'x'.repeat((1 << 20) - 'a,b\r\n1,"\r'.length);
    expect((await read(`a,b\r\n1,"${long}\r\ny"\r\n`)).text).toBe(`1,"${long}\ny"\n`);
  });

  test('may have a line just under the limit', HEAVY, async () => {
    expect((await read(`a,b\n1,${'x'.repeat(MAX_LINE_BYTES - 10)}\n02,y\n`)).rows).toBe(2);
  });

  test.each([
    [
      'two encodings',
      Buffer.concat([Buffer.from('a,b\n1,é\n'), Buffer.from('2,é\n', 'latin1')]),
      'line 3: this line is not UTF-8',
    ],
    [
      'a long line',
      `a,b\n1,x\n2,${'x'.repeat(MAX_LINE_BYTES)}\n`,
      'line 3: the line is longer than the limit of 8.0 MB',
    ],
    ['cut gzip', gzipSync(CLEAN).subarray(0, -12), 'gzip data is damaged'],
    ['a workbook', 'PK\x03\x04rest', 'Excel workbook'],
    ['nothing', '\n', 'is empty'],
  ])('with %s is refused', async (_, content, message) => {
    expect(await refusal(read(content))).toContain(message);
  });
});
