import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { digestOf } from '../../src/base/digest.js';
import { dataDifference } from '../../src/compare/runs.js';
import { factsOf, readTables } from '../../src/dataset/check.js';
import { readableFolder } from '../../src/dataset/store/cache.js';
import { readFooter } from '../../src/dataset/store/footer.js';
import { checkFooters } from '../../src/dataset/store/parquet-copy.js';
import { hashFiles } from '../../src/dataset/typed/content.js';
import { addFormerDigests } from '../../src/dataset/typed/former.js';
import { localStorage } from '../../src/storage/local.js';
import { scratch, testContext } from '../support/bench.js';
import { duckdb, readFrom, refusal, suiteIn } from './support.js';

const files = ['p'];

async function parquet(select: string, options = 'PER_THREAD_OUTPUT'): Promise<string> {
  const dir = scratch();
  await duckdb(`COPY (${select}) TO '${dir}/p' (FORMAT parquet, ${options})`);
  return dir;
}

describe('Parquet input', () => {
  test('keeps its types, and gains its partitions with theirs, but none from the folders above it', async ({
    onTestFinished,
  }) => {
    vi.stubEnv('SPARKBENCH_HOME', join(scratch(), 'job=7'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const dir = await parquet(
      `SELECT 1.50::DECIMAL(9,2) AS a, TIMESTAMPTZ '2024-01-01' AS b, TIMESTAMP '2024-01-01' AS c, 9 + range * 1.25 AS rate FROM range(2)`,
      'PARTITION_BY rate',
    );
    expect(await readFrom(dir, { files })).toMatchObject({
      kind: 'typed',
      rows: 2,
      types: ['decimal(9,2)', 'timestamp', 'timestamp_ntz', 'double'],
      warned: '',
    });
  });

  test('is read as it is when its declared columns only choose, rename or widen', async () => {
    const dir = await parquet(`SELECT 1 AS "A 1", [1] AS b`);
    expect(await readFrom(dir, { files, columns: { a_1: 'bigint' } })).toMatchObject({
      kind: 'typed',
      select: [{ name: 'a_1', from: 'A 1', type: 'bigint' }],
    });
  });

  test('whose files differ has all their columns, through a copy if their types differ', async () => {
    const dir = await parquet('SELECT 1 AS a');
    await duckdb(`COPY (SELECT 2 AS a, 3 AS b) TO '${dir}/p/more.parquet'`);
    expect(await readFrom(dir, { files })).toMatchObject({ copied: false, options: { mergeSchema: 'true' } });
    await duckdb(`COPY (SELECT 2::BIGINT AS a) TO '${dir}/p/wider.parquet'`);
    expect(await readFrom(dir, { files })).toMatchObject({ copied: true, types: ['bigint', 'int'] });
  });

  test.each([
    ['16777217::INTEGER', '0.5::FLOAT'],
    ['9007199254740993::BIGINT', '0.5::DOUBLE'],
    ['12345678901234567.89::DECIMAL(20,2)', '0.5::FLOAT'],
  ])('is refused where %s would change beside %s', async (one, other) => {
    const dir = await parquet(`SELECT ${one} AS v`);
    await duckdb(`COPY (SELECT ${other} AS v) TO '${dir}/p/other.parquet'`);
    expect(await refusal(readFrom(dir, { files }))).toContain(
      `"${one.split('::')[0]}" in column v does not fit`,
    );
  });

  test('has its nanoseconds cut, never rounded into the next year', async () => {
    const moments = ['1969-12-31 23:59:59.999999', '2023-12-31 23:59:59.999999'];
    const dir = await parquet(
      `SELECT unnest([${moments.map((one) => `TIMESTAMP_NS '${one}999'`)}]) AS at_ns`,
    );
    const { digest } = await readFrom(dir, { files });
    const copy = await duckdb(`SELECT at_ns::VARCHAR FROM '${readableFolder(digest)}/*.parquet' ORDER BY 1`);
    expect(copy.flat()).toEqual(moments);
  });

  test('is refused if a file lies beside its partitions', async () => {
    const dir = await parquet('SELECT 1 AS v, 2 AS k', 'PARTITION_BY k');
    await duckdb(`COPY (SELECT 3 AS v) TO '${dir}/p/stray.parquet'`);
    expect(await refusal(readFrom(dir, { files }))).toContain('partitioned in two ways');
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

  test.each([
    ["'x'", true],
    ["''", false],
  ])('of %s compares with a run that stored it as CSV: %s', async (text, same) => {
    const dir = await parquet(`SELECT 1::BIGINT AS a, ${text} AS b`);
    const [table] = await readTables({ suite: suiteIn(dir, { t: { files } }), tables: ['t'] }, testContext());
    // As format 1 has it: of the columns, and of the plain CSV.
    const columns = [
      { name: 'a', type: 'bigint' },
      { name: 'b', type: 'string' },
    ];
    const digest = digestOf([
      columns,
      createHash('sha256')
        .update(`1,${text.slice(1, -1)}\n`)
        .digest('hex'),
    ]);
    const [older, now] = [{ t: { rows: 1, digest, synthetic: false } }, { t: factsOf(table) }];
    expect(now.t.formerDigest).toBeUndefined();
    await addFormerDigests({ files: older }, { files: now }, testContext());
    expect(dataDifference(older, now) === undefined).toBe(same);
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
  await expect(check(7, 'n', 'bigint')).resolves.toBeUndefined();
  await expect(check(8, 'n', 'bigint')).rejects.toThrow('has 7 rows, not 8');
  await expect(check(7, 'm', 'bigint')).rejects.toThrow('other columns');
  await expect(check(7, 'n', 'string')).rejects.toThrow('other columns');
  writeFileSync(file, readFileSync(file).subarray(0, -1));
  await expect(check(7, 'n', 'bigint')).rejects.toThrow('damaged');
});

const footerIn = (file: Buffer) =>
  readFooter(async (at, length) => file.subarray(at, at + length), file.length);

test('a footer may be long, and may count more rows than 32 bits hold', async () => {
  const columns = Array.from({ length: 1500 }, (_, at) => `range AS c${at}`);
  const wide = readFileSync(join(await parquet(`SELECT ${columns} FROM range(3)`), 'p/data_0.parquet'));
  expect(wide.readUInt32LE(wide.length - 8)).toBeGreaterThan(64_000);
  expect(await footerIn(wide)).toMatchObject({ rows: 3, columns: { length: 1500 } });
  // In Thrift: version 1, a schema named x, 2 ** 34 rows, and no row groups. Then its length.
  const footer = ['1502', '191c48017800', '16808080808001', '190c00', '12000000'].join('');
  expect((await footerIn(Buffer.from(`50415231${footer}50415231`, 'hex')))!.rows).toBe(2 ** 34);
});

test.each([2 ** 20, 2 ** 21, 2 ** 22 + 1])('a file of %i bytes has its SHA-256', async (bytes) => {
  const content = randomBytes(bytes);
  const path = join(scratch({ file: content }), 'file');
  const hash = createHash('sha256').update(content).digest('hex');
  expect(await hashFiles([{ path, bytes }], testContext().signal)).toEqual([hash]);
});
