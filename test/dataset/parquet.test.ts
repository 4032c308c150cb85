import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { checkFooters } from '../../src/dataset/store/parquet.js';
import { localStorage } from '../../src/storage/open.js';
import { scratch } from '../support/bench.js';
import { duckdb, readFrom, refusal } from './support.js';

const files = ['p'];

async function parquet(select: string, options = 'PER_THREAD_OUTPUT'): Promise<string> {
  const dir = scratch();
  await duckdb(`COPY (${select}) TO '${dir}/p' (FORMAT parquet, ${options})`);
  return dir;
}

describe('Parquet input', () => {
  test('keeps its types and values, and rows that are all null', async () => {
    const dir =
      await parquet(`FROM (VALUES (9007199254740993, 1.50::DECIMAL(9,2), '-inf'::DOUBLE, TIMESTAMPTZ '2024-01-01 02:00:00+02', 'a' || chr(13)),
      (NULL, NULL, NULL, NULL, NULL)) AS t(a, b, c, d, e)`);
    expect(await readFrom(dir, { files })).toMatchObject({
      types: ['bigint', 'decimal(9,2)', 'double', 'timestamp', 'string'],
      text: '9007199254740993,1.50,-Infinity,2024-01-01 00:00:00,"a\r"\n,,,,\n',
      multiLine: true,
    });
  });

  test('gains its partition columns, and none from the folders above it', async ({ onTestFinished }) => {
    vi.stubEnv('SPARKBENCH_HOME', join(scratch(), 'job=7'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const dir = await parquet('SELECT range AS n, 2020 + range AS year FROM range(2)', 'PARTITION_BY year');
    expect((await readFrom(dir, { files })).text).toBe('0,2020\n1,2021\n');
  });

  test('is converted to declared types, exactly or not at all', async () => {
    const dir = await parquet(`FROM (VALUES (1.0::DOUBLE, 2.0::DOUBLE), (3, 4.5)) AS t("A 1", b)`);
    expect((await readFrom(dir, { files, columns: { b: 'double', a_1: 'int' } })).text).toBe(
      '2.0,1\n4.5,3\n',
    );
    expect(await refusal(readFrom(dir, { files, columns: { b: 'int' } }))).toContain(
      'row 2: "4.5" in column b',
    );
  });

  test('says that empty strings become null', async () => {
    const dir = await parquet(`SELECT 1 AS a, '' AS b`);
    expect(await readFrom(dir, { files })).toMatchObject({
      text: '1,\n',
      warned: expect.stringContaining('1 empty string became null'),
    });
  });

  test('is left as it is when a column in use is nested', async () => {
    const dir = await parquet('SELECT 1 AS a, [1, 2] AS b');
    expect(await readFrom(dir, { files })).toMatchObject({ kind: 'nested', rows: 1 });
    expect((await readFrom(dir, { files, columns: { a: 'int' } })).text).toBe('1\n');
  });

  test('that is cut short is named', async () => {
    const dir = await parquet('SELECT 1 AS a');
    writeFileSync(join(dir, 'p/z.parquet'), readFileSync(join(dir, 'p/data_0.parquet')).subarray(0, 40));
    expect(await refusal(readFrom(dir, { files }))).toContain('z.parquet cannot be read');
  });
});

test('footers must show the rows and columns of the CSV', async () => {
  const dir = await parquet('SELECT range AS n FROM range(7)');
  const check = (rows: number, name: string, type: string) =>
    checkFooters(localStorage(dir), 'p', { name: 't', rows, columns: [{ name, type }] });
  const file = join(dir, 'p/data_0.parquet');
  expect(await check(7, 'n', 'bigint')).toBe(readFileSync(file).length);
  await expect(check(8, 'n', 'bigint')).rejects.toThrow('has 7 rows, not 8');
  await expect(check(7, 'm', 'bigint')).rejects.toThrow('other columns');
  await expect(check(7, 'n', 'string')).rejects.toThrow('other columns');
  writeFileSync(file, readFileSync(file).subarray(0, -1));
  await expect(check(7, 'n', 'bigint')).rejects.toThrow('damaged');
});
