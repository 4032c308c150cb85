import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { localOrigin } from '../../src/dataset/find/locate.js';
import { scratch } from '../support/bench.js';
import { duckdb, readFrom, refusal } from './support.js';

const ROW = '{"a": 1}\n';
const rowsIn = (...names: string[]) => Object.fromEntries(names.map((name) => [`t/${name}`, ROW]));

async function found(dir: string, ...files: string[]) {
  const origin = await localOrigin({ name: 't', files: files.length > 0 ? files : ['t'] }, dir, String);
  const short = (path: string) => path.slice(`${dir}/t/`.length);
  return {
    files: origin.files.map(({ path }) => short(path)),
    leftOut: Object.fromEntries(origin.leftOut.map(({ path, cause }) => [short(path), cause])),
    isAsNamed: origin.isAsNamed,
  };
}

test('what Spark passes over is left out and named, but for marks that hold no rows', async () => {
  const dir = scratch(
    rowsIn('a', 'b._COPYING_', '_c', '_temporary/0/d', 'old/e', 'old/f', '_SUCCESS', '.a.crc', '_metadata'),
  );
  expect(await found(dir)).toEqual({
    files: ['a'],
    leftOut: { 'b._COPYING_': 'copying', _c: 'hidden', _temporary: 'hidden', old: 'subfolder' },
    isAsNamed: true,
  });
  expect((await readFrom(dir, { files: ['t'] })).warned).toMatch(/leaves out \S*t\/old: Spark enters only/);
});

test.each([
  ['a~', ROW, 'backup'],
  ['b', '', 'empty'],
])('%s would be read by Spark, which is then given each file', async (name, text, cause) => {
  expect(await found(scratch({ ...rowsIn('a'), [`t/${name}`]: text }))).toEqual({
    files: ['a'],
    leftOut: { [name]: cause },
    isAsNamed: false,
  });
});

test('a glob reaches subfolders, and hidden names only if it asks for them', async () => {
  const dir = scratch(rowsIn('2024/01/a.json', '2024/02/b.json', '_temporary/0/c.json', '_d.json'));
  const error = await refusal(found(dir));
  expect(error).toMatch(/has files only in folders such as 2024[^]*t\/\*\/\*\/\*'/);
  for (const glob of ['t/*/*/*', 't/**/*.json', 't/**'])
    expect(await found(dir, glob)).toMatchObject({
      files: ['2024/01/a.json', '2024/02/b.json'],
      isAsNamed: false,
    });
  expect((await found(dir, 't/_*.json', 't/_temporary/0')).files).toEqual(['_d.json', '_temporary/0/c.json']);
});

test('beside partitions, a note is named and rows are refused', async () => {
  expect(await found(scratch(rowsIn('k=1/a.json', 'k=2/more/b.json', 'README.md')))).toMatchObject({
    files: ['k=1/a.json', 'k=2/more/b.json'],
    leftOut: { 'README.md': 'stray' },
  });
  for (const other of ['b.json', 'old/b.json', 'old/k=1/b.json', 'k=1/m=1/b.json'])
    expect(await refusal(found(scratch(rowsIn('k=1/a.json', other))))).toContain('partitioned in two ways');
});

test('links are followed', async () => {
  const dir = scratch({ ...rowsIn('k=1/a'), 'elsewhere/b': ROW });
  symlinkSync(join(dir, 'elsewhere'), join(dir, 't/k=2'));
  symlinkSync(join(dir, 'gone'), join(dir, 't/k=1/c'));
  expect(await found(dir)).toMatchObject({ files: ['k=1/a', 'k=2/b'], leftOut: { 'k=1/c': 'empty' } });
});

describe("a stream's folder", () => {
  const batch = (from: string, ...names: string[]) =>
    ['v1', ...names.map((name) => JSON.stringify({ path: encodeURI(`${from}/${name}`) }))].join('\n');
  const stream = (from?: string) => {
    const dir = scratch({
      ...rowsIn('k=a b/x', 'k=a b/failed', 'k=c/x', 'k=c/y'),
      't/_spark_metadata/8': '?',
    });
    const log = (name: string, ...files: string[]) =>
      writeFileSync(join(dir, 't/_spark_metadata', name), batch(from ?? `file://${dir}/t`, ...files));
    log('9.compact', 'k=a b/x', 'k=c/x');
    log('10', 'k=c/y');
    return { dir, log };
  };
  const committed = { files: ['k=a b/x', 'k=c/x', 'k=c/y'], leftOut: { 'k=a b/failed': 'uncommitted' } };

  test('has the files that its log names, also in a copy', async () => {
    expect(await found(stream().dir)).toEqual({ ...committed, isAsNamed: true });
    expect(await found(stream('hdfs://host/data/t').dir)).toEqual({ ...committed, isAsNamed: false });
  });

  test('has them in a partition and in a glob too, where Spark would not look', async () => {
    const { dir } = stream();
    expect(await found(dir, 't/k=a b')).toMatchObject({ files: ['k=a b/x'], isAsNamed: false });
    expect(await found(dir, 't/*/*')).toMatchObject({ files: committed.files, isAsNamed: false });
    expect((await found(dir, 't/k=a b/failed')).files).toEqual(['k=a b/failed']);
  });

  test('has them through a link to a partition', async () => {
    const { dir } = stream();
    symlinkSync(join(dir, 't/k=a b'), join(dir, 't/_link'));
    expect((await found(dir, 't/_link')).files).toEqual(['_link/x']);
  });

  test('says nothing of another folder that lies in it', async () => {
    const dir = scratch({ ...rowsIn('x', 'extra/y'), 't/_spark_metadata/0': batch('file:///t') });
    expect((await found(dir, 't/extra')).files).toEqual(['extra/y']);
    expect(await refusal(found(dir))).toMatch(/gives no data files.*a write failed/);
  });

  test('is refused if it lacks a committed file or a batch', async () => {
    const { dir, log } = stream();
    log('11', 'k=c/gone');
    expect(await refusal(found(dir))).toContain('lacks gone, which its stream committed');
    expect((await found(dir, 't/*/*')).files).toEqual(committed.files);
    log('13');
    expect(await refusal(found(dir))).toContain('lacks batch 12');
  });
});

test('a folder from Databricks lacks what was overwritten, and what was never committed', async () => {
  const [old, live, failed] = ['11', '22', '33'].map((write) => `part-00000-tid-${write}-0a1b-c000.json`);
  const dir = scratch({
    ...rowsIn(old, live, failed),
    ...{ 't/_started_11': '', 't/_started_22': '', 't/_started_33': '' },
    't/_committed_11': JSON.stringify({ added: [old], removed: [] }),
    't/_committed_22': JSON.stringify({ added: [live], removed: [old] }),
  });
  expect(await found(dir)).toEqual({
    files: [live],
    leftOut: { [old]: 'uncommitted', [failed]: 'uncommitted' },
    isAsNamed: false,
  });
});

test("Hive's transactional folders are refused, unless one is named", async () => {
  const dir = scratch(rowsIn('k=1/base_0000002/bucket_0', 'k=1/delta_0000001_0000001_0000/bucket_0'));
  for (const path of ['t', 't/k=1', 't/*/*'])
    expect(await refusal(found(dir, path))).toContain('transactional');
  expect((await found(dir, 't/k=1/base_0000002')).files).toHaveLength(1);
  expect((await found(scratch(rowsIn('k=1/delta_20240101/a')))).files).toHaveLength(1);
});

test('an Iceberg table that was dropped and made again is refused, and either state can be named', async () => {
  const state = (id: string) => JSON.stringify({ 'format-version': 2, 'table-uuid': id });
  const dir = scratch({
    't/metadata/00003-a.metadata.json': state('1'),
    't/metadata/00001-b.metadata.json': state('2'),
  });
  expect(await refusal(found(dir))).toContain('holds two Iceberg tables');
  expect((await found(dir, 't/metadata/00001-b.metadata.json')).files).toHaveLength(1);
});

test("a link does not hide the table that a folder's files belong to", async () => {
  const dir = scratch({ 'real/metadata/00001-a.metadata.json': '{}', 'real/data/a': ROW });
  symlinkSync(join(dir, 'real/data'), join(dir, 't'));
  expect(await refusal(found(dir))).toContain('belongs to the Iceberg table');
});

test("a folder with Delta's log and Iceberg's is Delta", async () => {
  const dir = scratch({ 't/_delta_log/0.json': '{}', 't/metadata/00001-a.metadata.json': '{}' });
  expect(await readFrom(dir, { files: ['t'] })).toMatchObject({ format: 'delta' });
});

test.each([
  ['short', 2, 3],
  ['long', 3, 200_000],
  ['alike', 3, 3],
])('Parquet files that were joined end to end are refused, with a %s first one', async (_, last, first) => {
  const dir = scratch();
  // Text that looks like a seam is no seam.
  const write = (name: string, rows: number) =>
    duckdb(
      `COPY (SELECT 'PAR1PAR1' AS a, hash(range) AS b FROM range(${rows})) TO '${dir}/${name}' (FORMAT parquet, COMPRESSION uncompressed)`,
    );
  await Promise.all([write('first', first), write('last', last)]);
  writeFileSync(
    join(dir, 'all'),
    Buffer.concat(['first', 'last'].map((name) => readFileSync(join(dir, name)))),
  );
  expect(await readFrom(dir, { files: ['first', 'last'] })).toMatchObject({ rows: first + last });
  expect(await refusal(readFrom(dir, { files: ['all'] }))).toContain('joined end to end');
});
