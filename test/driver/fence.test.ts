import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { permitOf, Placeholders } from '../../src/driver/fence/allowed.js';
import { isSameName, reaches } from '../../src/driver/fence/places.js';
import { judged } from '../../src/driver/fence/refusals.js';
import type { Outcome, Refusal } from '../../src/driver/messages.js';
import { chooseMethod } from '../../src/measure/prepare/method.js';
import { scratch } from '../support/bench.js';

const dir = scratch({ 'data/a.csv': '', 'notes.md': '' });
symlinkSync(join(dir, 'data'), join(dir, 'link'));

test.each([
  [`${dir}/data`, `${dir}/data/a.csv`, true],
  [`${dir}/data/a.csv/inner`, `file://${dir}/data`, true],
  [`${dir}/link/new.csv`, `${dir}/data/*.csv`, true],
  [`${dir}/data/out`, `${dir}/data/*.csv`, false],
  [`${dir}/data/out`, `${dir}/data/**/*.csv`, true],
  [`${dir}/data-old`, `${dir}/data`, false],
  ['hdfs://one:8020/lake/x/../t', 'webhdfs://one:9870/lake/t/part', true],
  ['s3a://key:secret@bucket/t', 's3://bucket/t', true],
  ['s3a://other/t', 's3a://bucket/t', false],
  ['hdfs://one/lake', '/lake', false],
])('a change to %s reaches %s: %s', (place, table, expected) => {
  expect(reaches(place, table)).toBe(expected);
});

test('a name may leave out its catalog, but not its database', () => {
  expect(isSameName('Sales.`orders`', 'lake.sales.orders')).toBe(true);
  expect(isSameName('orders', 'sales.orders')).toBe(false);
  expect(isSameName('presales.orders', 'sales.orders')).toBe(false);
});

test.each([
  ['jdbc', 'format', 'jdbc'],
  ['Mart.Daily', 'table', 'mart.daily'],
  ['link', 'folder', `${dir}/data`],
  ['notes.md', 'file', `${dir}/notes.md`],
  ['new.csv', 'file', `${dir}/new.csv`],
  ['new.parquet/', 'folder', `${dir}/new.parquet`],
  ['./out', 'folder', `${dir}/out`],
  ['s3a://key:secret@bucket/out', 'folder', 's3a://bucket/out'],
])('--allow-write %s is a %s', (text, kind, place) => {
  expect(permitOf(text, dir)).toEqual({ kind, place });
});

test('an allowed place that was made for the run stays only if it was written', async () => {
  const own = scratch({ 'empty.csv': '' });
  const placeholders = new Placeholders();
  for (const text of ['empty.csv', 'a/b/unused.csv', 'c/used.csv'])
    await placeholders.make(permitOf(text, own));
  writeFileSync(join(own, 'c/used.csv'), '1');
  await placeholders.removeEmpty();
  expect(readdirSync(own, { recursive: true }).sort()).toEqual(['c', 'c/used.csv', 'empty.csv']);
});

test('allowed writes get fixed counts', () => {
  expect(chooseMethod({ measure: {} }, { allowWrite: ['jdbc'] }, 1).method).toMatchObject({
    adaptive: false,
    trials: 3,
  });
  expect(() => chooseMethod({ measure: {}, allowWrites: ['jdbc'] }, { precision: 0.05 }, 1)).toThrow(
    '--precision',
  );
});

const finished: Outcome = { type: 'finished', step: 0, startMs: 0, seconds: 1 };
const swallowed = (place: string, existed = false): Refusal[] => [
  { type: 'refused', by: 'python', kind: 'path', place, needs: place, existed },
];

test.each([
  ['/home/x/out.parquet', false, 'failed', 0],
  ['/home/x/model', true, 'failed', 0],
  ['/home/x/.config/tool', false, 'finished', 1],
  ['/home/x/.cache/tool/index.json', true, 'finished', 0],
])('a swallowed write to %s (there before: %s) leaves the execution %s', (place, existed, type, warnings) => {
  const outcome = judged(finished, { refusals: swallowed(place, existed), log: '' });
  expect([outcome.type, ('warnings' in outcome && outcome.warnings?.length) || 0]).toEqual([type, warnings]);
});

test.each([
  `sh: 1: cannot create ${dir}/notes.md: Permission denied`,
  `bash: line 1: ${dir}/notes.md: Permission denied`,
  `rm: cannot remove 'notes.md': Permission denied`,
  `java.io.FileNotFoundException: ${dir}/notes.md (Permission denied)`,
  `: java.nio.file.AccessDeniedException: ${dir}/notes.md`,
  `PermissionError: [Errno 13] Failed to open local file '${dir}/notes.md'. Detail: [errno 13] Permission denied`,
])("the kernel's refusal is found in: %s", (log) => {
  expect(judged(finished, { refusals: [], log, cwd: dir })).toMatchObject({
    type: 'failed',
    problem: { message: expect.stringContaining(`it writes to ${dir}/notes.md,`) },
  });
});

test.each([
  'org.apache.hadoop.security.AccessControlException: Permission denied: user=etl, access=READ, inode="/lake":hdfs:hdfs:drwx------',
  'git@example.org: Permission denied (publickey).',
  'ERROR: Permission denied for relation sales',
])("another system's refusal is not taken for the fence's: %s", (log) => {
  expect(judged(finished, { refusals: [], log, cwd: dir })).toEqual(finished);
});
