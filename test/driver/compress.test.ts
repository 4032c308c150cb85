import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { remember } from '../../src/base/scrub.js';
import { REDACTED } from '../../src/base/secrets.js';
import { eventLogOf } from '../../src/driver/evidence.js';
import { filesOf } from '../../src/driver/folder.js';
import { compressLogs, replaceFile } from '../../src/driver/job/compress.js';
import { scrubAndCompressJobs } from '../../src/driver/job/scrub.js';
import { scratch } from '../support/bench.js';
import { filesHolding, storedText } from '../support/stored.js';

const ZSTD_MAGIC = '28b52ffd';
const ID = '001-trial-1';

const started = (name: string): string =>
  `${JSON.stringify({ Event: 'SparkListenerApplicationStart', 'App Name': name, 'App ID': 'local-1', Timestamp: 1 })}\n`;

/** A run folder with one application, whose log folder has these files. */
function runWith(logs: Record<string, string | Buffer>) {
  const dir = scratch({ [`jobs/${ID}/job.json`]: '{}' });
  const files = filesOf(dir, ID);
  const at = (name: string) => join(files.eventLogDir, name);
  for (const [name, content] of Object.entries(logs)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  const names = () => readdirSync(files.eventLogDir, { recursive: true }).sort();
  return { dir, files, at, names };
}

test.each([
  ['local-1', 'local-1.zstd'],
  ['application_1_0002.inprogress', 'application_1_0002.zstd.inprogress'],
  ['local-1.lz4', 'local-1.zstd'],
  ['local-1.snappy.inprogress', 'local-1.zstd.inprogress'],
])('%s becomes %s', async (before, after) => {
  const { files, at, names } = runWith({ [before]: started('a'), [`.${before}.crc`]: 'stale' });
  await compressLogs(files.eventLogDir);
  expect(names()).toEqual([after]);
  expect(readFileSync(at(after)).toString('hex', 0, 4)).toBe(ZSTD_MAGIC);
  expect(await storedText(at(after))).toBe(started('a'));
});

test('logs of several frames keep every byte, when compressed together', async () => {
  const digest = (text: string) => createHash('sha256').update(text).digest('hex');
  const logs = ['a', 'é'].map((mark) => {
    const text = Array.from({ length: 90_000 }, (_, at) => started(`${mark} ${at}`)).join('');
    return { text, ...runWith({ 'local-1': text }) };
  });
  await Promise.all(logs.map(({ files }) => compressLogs(files.eventLogDir)));
  for (const { text, at } of logs) {
    expect(digest(await storedText(at('local-1.zstd')))).toBe(digest(text));
    expect(statSync(at('local-1.zstd')).size).toBeLessThan(text.length / 10);
  }
});

test.each(['the new content is written', 'the log is renamed'])(
  'after a kill before %s, the log reads, and resuming finishes the work',
  async (moment) => {
    const { dir, files, at, names } = runWith({ 'local-1': started('a') });
    await compressLogs(files.eventLogDir);
    renameSync(at('local-1.zstd'), at('local-1'));
    if (moment === 'the new content is written') {
      writeFileSync(at('.0123456789ab.tmp'), readFileSync(at('local-1')).subarray(0, 20));
      writeFileSync(at('local-1'), started('a'));
    }
    expect(await eventLogOf(files)).toMatchObject({ app: { name: 'a' } });
    await scrubAndCompressJobs(dir);
    expect(names()).toEqual(['local-1.zstd']);
    expect(await eventLogOf(files)).toMatchObject({ app: { name: 'a' } });
  },
);

test('a replacement that fails leaves the log as it was', async () => {
  const { at, names } = runWith({ 'local-1': started('a') });
  async function* failing() {
    yield await Promise.resolve(Buffer.from('half'));
    throw new Error('no room');
  }
  await expect(replaceFile(at('local-1'), failing())).rejects.toThrow('no room');
  expect(names()).toEqual(['local-1']);
  expect(readFileSync(at('local-1'), 'utf8')).toBe(started('a'));
});

test('resuming removes a secret from plain, compressed and rolling logs', async () => {
  const log = started('Invented-1');
  const { dir, files, at, names } = runWith({ packed: log });
  await compressLogs(files.eventLogDir);
  const others = runWith({ plain: log, 'eventlog_v2_a/events_1_a': log, 'eventlog_v2_a/appstatus_a': '' });
  cpSync(others.files.eventLogDir, files.eventLogDir, { recursive: true });
  expect(await filesHolding(dir, /Invented/)).toHaveLength(3);

  remember([{ value: 'Invented-1' }]);
  await scrubAndCompressJobs(dir);
  const logs = ['eventlog_v2_a/events_1_a.zstd', 'packed.zstd', 'plain.zstd'];
  expect(names()).toEqual(['eventlog_v2_a', 'eventlog_v2_a/appstatus_a', ...logs]);
  for (const name of logs) {
    expect(readFileSync(at(name)).toString('hex', 0, 4)).toBe(ZSTD_MAGIC);
    expect(await storedText(at(name))).toBe(started(REDACTED));
  }
});

test('a damaged log is left as it is, and is an error if it may hold a secret', async () => {
  const damaged = gzipSync(started('a')).fill(0xff, 10, 30);
  const { dir, files, at, names } = runWith({ 'local-1': damaged });
  await compressLogs(files.eventLogDir);
  expect(names()).toEqual(['local-1']);
  expect(readFileSync(at('local-1'))).toEqual(damaged);
  remember([{ value: 'Invented-2' }]);
  await expect(scrubAndCompressJobs(dir)).rejects.toThrow(
    /local-1 cannot be searched for secrets: its gzip data/,
  );
});
