// @module-tag heavy
import { existsSync, mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bench, scratch } from '../support/bench.js';

const TABLE = 'data/tables/0123456789abcdef/table.csv';
const TASK = 'tmp/convert-a1B2c3/job.json';
const SPARK = 'toolchain/pyspark-4.1.2-python3.11/.installed';
const USERS = [
  'data/orders.csv',
  'data/tables/mine/a.csv',
  'tmp/my-backup/notes.txt',
  'tmp/against-a1B2c3/run/results.json',
  'tmp/against-master/notes.txt',
  'toolchain/hadoop-3.3.6/bin/hdfs',
  'cluster/conf/mine.xml',
  'output/part1/results.json',
];

function home() {
  const files = [TABLE, TASK, SPARK, ...USERS];
  const dir = scratch(Object.fromEntries(files.map((name) => [name, 'x'.repeat(1000)])));
  return {
    dir,
    clean: (...flags: string[]) => bench(['clean', ...flags], { env: { SPARKBENCH_HOME: dir } }),
    gone: () => files.filter((name) => !existsSync(join(dir, name))),
  };
}

test("removes only when told, only what was chosen, and never runs or the user's files", async () => {
  const { clean, gone } = home();
  expect((await clean()).stdout).toContain('would free 2.0 kB');
  expect(gone()).toEqual([]);
  await clean('--yes');
  expect(gone()).toEqual([TABLE, TASK]);
  await clean('--yes', '--toolchain', '--hdfs-data');
  expect(gone()).toEqual([TABLE, TASK, SPARK]);
});

test('leaves a toolchain that belongs to another home', async () => {
  const [owner, guest] = [home(), scratch()];
  symlinkSync(join(owner.dir, 'toolchain'), join(guest, 'toolchain'));
  expect((await bench(['clean', '--yes', '--toolchain'], { env: { SPARKBENCH_HOME: guest } })).exitCode).toBe(
    0,
  );
  expect(owner.gone()).toEqual([]);
});

test('removes nothing while another command holds a lock', async () => {
  const { dir, clean, gone } = home();
  const lock = join(dir, 'data/work/convert-0123456789abcdef.lock');
  mkdirSync(lock, { recursive: true });
  const later = new Date(Date.now() + 600_000);
  utimesSync(lock, later, later);
  expect([(await clean('--yes')).exitCode, gone()]).toEqual([3, []]);
});
