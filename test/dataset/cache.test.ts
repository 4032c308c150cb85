import { readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { homePath } from '../../src/base/paths.js';
import { localCsv } from '../../src/dataset/store/cache.js';
import { checkTables, readTables } from '../../src/dataset/check.js';
import { externalTable } from '../../src/dataset/typed/external.js';
import { bench, HEAVY, scratch, testContext } from '../support/bench.js';
import { read, readFrom, refusal, suiteIn, type Keys } from './support.js';

/** How many times `readers` commands at once read the table. */
async function readings(dir: string, keys: Keys = {}, readers = 1): Promise<number> {
  let count = 0;
  const progress = ({ message }) => (count += Number(message.startsWith('Checking')));
  await Promise.all(
    Array.from({ length: readers }, () => readFrom(dir, keys, { ...testContext(), progress })),
  );
  return count;
}

test('a table is read once, even by two commands at once, and again when its declaration changes', async () => {
  const dir = scratch({ 't.csv': 'a,b\n1,2\n' });
  expect(await readings(dir, {}, 2)).toBe(1);
  expect(await readings(dir)).toBe(0);
  expect(await readings(dir, { columns: { a: 'string' } })).toBe(1);
  expect(readdirSync(dir)).toEqual(['t.csv']);
  expect(readFileSync(join(dir, 't.csv'), 'utf8')).toBe('a,b\n1,2\n');
});

test('an edit that keeps the size and the modified time is seen', async () => {
  const dir = scratch();
  for (const row of ['1,2\n', '3,4\n']) {
    writeFileSync(join(dir, 't.csv'), `a,b\n${row}`);
    utimesSync(join(dir, 't.csv'), 1000, 1000);
    expect((await readFrom(dir)).text).toBe(row);
  }
});

test('a suite lists its table once, and refuses a file that has changed since', async () => {
  const dir = scratch({ 't/1.csv': 'a,b\n1,2\n' });
  const request = { suite: suiteIn(dir, { t: { files: ['t'] } }), tables: ['t'] };
  await checkTables(request);
  writeFileSync(join(dir, 't/2.csv'), 'a,b\n3,4\n');
  expect((await readTables(request, testContext()))[0].checked!.rows).toBe(1);
  expect((await readFrom(dir, { files: ['t'] })).rows).toBe(2);
  writeFileSync(join(dir, 't/1.csv'), 'a,b\n1,2\n5,6\n');
  expect(await refusal(readTables(request, testContext()))).toContain('changed while it was read');
});

test('the same rows from another folder leave the prepared file as it is', async () => {
  const prepared = async () => statSync(localCsv((await read('a,b\n7,8\n')).digest)).ino;
  expect(await prepared()).toBe(await prepared());
});

test('a damaged prepared file is made again', async () => {
  const dir = scratch({ 't.csv': 'a,b\n5,6\n' });
  const { digest } = await readFrom(dir);
  truncateSync(localCsv(digest), 1);
  expect((await readFrom(dir)).text).toBe('5,6\n');
});

test('the digest follows the rows and types, not the dialect', async () => {
  const { digest } = await read('a,b\n1,2.5\n');
  expect((await read('a;b\r\n1;2,50\r\n')).digest).toBe(digest);
  expect((await read('a,b\n1,2.6\n')).digest).not.toBe(digest);
  expect((await read('a,b\n1,2.5\n', { columns: { a: 'int', b: 'double' } })).digest).not.toBe(digest);
});

test(
  'a later command repeats the warnings of rows and values, and only `describe` those of types',
  HEAVY,
  async () => {
    const dir = scratch({ 't.csv': 'Title\na,b,c\n1,2,1.10\n3,4,1.1\n5,n/a,2.0\n' });
    const [title, zero, type] = ['title row', 'loses its last zero', '"n/a" is not a number'];
    const among = (warned: string) => [title, zero, type].filter((part) => warned.includes(part));
    expect(among((await readFrom(dir)).warned)).toEqual([title, zero, type]);
    expect(among((await readFrom(dir)).warned)).toEqual([title, zero]);
    const describing = () => bench(['data', 'describe', '--table', 't=t.csv'], { cwd: dir });
    await describing();
    expect(among(String((await describing()).stderr))).toEqual([title, zero, type]);
  },
);

test('an interrupt leaves nothing behind', async () => {
  const dir = scratch({ 't.csv': 'a,b\n7,8\n' });
  const controller = new AbortController();
  const context = { ...testContext(controller.signal), progress: () => controller.abort(new Error('stop')) };
  await expect(readFrom(dir, {}, context)).rejects.toThrow('stop');
  expect(readdirSync(homePath('data', 'work'))).toEqual([]);
  expect(statSync(localCsv((await readFrom(dir)).digest)).size).toBe(4);
});

test('URIs are left to Spark, with the keys that it can honour', async () => {
  const suite = suiteIn(scratch(), {
    csv: { files: ['hdfs://nn/a.csv'], delimiter: ';', nulls: ['NA'] },
    parquet: { files: ['s3a://bucket/orders'] },
    unsure: { files: ['hdfs://nn/a.csv'], columns: { a: 'int' } },
    titled: { files: ['hdfs://nn/a.csv'], skipLines: 2 },
  });
  expect(await checkTables({ suite, tables: ['csv', 'parquet'] })).toEqual({ external: ['csv', 'parquet'] });
  expect(externalTable(suite.tables.csv, suite)).toMatchObject({
    format: 'csv',
    options: { header: 'true', sep: ';', nullValue: 'NA' },
  });
  expect(externalTable(suite.tables.parquet, suite)).toMatchObject({ format: 'parquet' });
  expect(await refusal(checkTables({ suite, tables: ['unsure'] }))).toContain('header: true');
  expect(await refusal(checkTables({ suite, tables: ['titled'] }))).toContain('skipLines');
});
