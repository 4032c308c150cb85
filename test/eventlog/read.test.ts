import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { replayLog } from '../../src/eventlog/read.js';
import { localFiles } from '../../src/eventlog/files/source.js';
import { scratch } from '../support/bench.js';
import { appEnd, appStart, job, lines, logOf } from '../support/events.js';

const events = [...appStart('café 数'), ...job({ tasks: [{ runMs: 30 }, { runMs: 50 }] }), appEnd(3000)];
const text = lines(events);
const read = (content: string | Uint8Array) => replayLog(join(scratch({ log: content }), 'log'));

/** Reads chunks as a network would deliver them. */
function readChunks(chunks: Iterable<Buffer>) {
  const source = {
    ...localFiles,
    stat: async () => ({ type: 'file' as const, bytes: 0 }),
    read: async () => Readable.from(chunks),
  };
  return replayLog('log', { source });
}

describe('counting', () => {
  test('a stage sums its tasks, and a skipped stage is not one', async () => {
    const log = await read(text);
    expect(log).toMatchObject({
      app: { id: 'app-1', name: 'café 数', spark: '4.1.2', complete: true, startMs: 1000, endMs: 3000 },
      droppedEvents: false,
      jobs: [{ endMs: 2100 }],
      stages: [{ id: 0, attempt: 0, status: 'complete', metrics: { tasks: 2, runMs: 80, cpuMs: 80 } }],
    });
  });

  test('failed, killed and speculative work counts, but a resubmitted task is not summed twice', async () => {
    const tasks = [
      {},
      { speculative: true },
      { reason: 'TaskKilled' },
      { reason: 'TaskCommitDenied' },
      { reason: 'FetchFailed' },
      { reason: 'Resubmitted' },
    ];
    expect((await logOf(job({ tasks }))).stages[0]!.metrics).toMatchObject({
      tasks: 6,
      failedTasks: 2,
      killedTasks: 2,
      speculativeTasks: 1,
      runMs: 500,
    });
  });

  test('a task that ends after its stage, or with no metrics, still counts', async () => {
    const [start, submitted, task, completed, end] = job();
    const late = { ...task, 'Task End Reason': { Reason: 'ExecutorLostFailure' }, 'Task Metrics': undefined };
    const log = await logOf(start!, submitted!, task!, completed!, end!, late);
    expect(log.stages[0]!.metrics).toMatchObject({ tasks: 2, failedTasks: 1, runMs: 100 });
  });

  test.each(['JobStart', 'StageSubmitted', 'TaskEnd'])('a dropped %s is noticed', async (kind) => {
    const log = await logOf(job().filter(({ Event }) => !Event.endsWith(kind)));
    expect(log.droppedEvents).toBe(true);
  });

  test('the median task is within 1%', async () => {
    const times = fc.array(fc.integer({ min: 0, max: 1e7 }), { minLength: 1, maxLength: 40 });
    const property = fc.asyncProperty(times, async (runs) => {
      const log = await logOf(job({ tasks: runs.map((runMs) => ({ runMs })) }));
      const exact = runs.toSorted((a, b) => a - b)[runs.length >> 1]!;
      expect(Math.abs(log.stages[0]!.medianRunMs - exact)).toBeLessThanOrEqual(exact * 0.0101 + 0.5);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe('forms', () => {
  const sorted = (_: string, value: any) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  const eventFirst = (event: any) => ({ Event: event.Event, ...JSON.parse(JSON.stringify(event, sorted)) });

  test.each<[string, string | Buffer]>([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\ufeff${text}`],
    ['blank lines', `\n${text.replaceAll('\n', '\n \n')}`],
    ['no last line break', text.trimEnd()],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['gzip', gzipSync(text)],
    ['sorted keys', events.map((event) => JSON.stringify(event, sorted)).join('\n')],
    ['sorted keys after Event', lines(events.map(eventFirst))],
    ['spaces', text.replaceAll(/(?<!\\)":/g, '": ')],
    ['unknown events', `${lines({ Event: 'com.example.Custom' }, { Event: 'constructor' })}${text}`],
  ])('%s changes nothing', async (_, content) => {
    expect(await read(content)).toEqual(await read(text));
  });

  test.each([Buffer.from(text), gzipSync(text)])('chunks may end anywhere (%#)', async (bytes) => {
    expect(await readChunks([...bytes].map((byte) => Buffer.of(byte)))).toEqual(await read(text));
  });

  test('a log cut at any byte after its first event reads as unfinished', async () => {
    const bytes = Buffer.from(text);
    for (let length = text.indexOf('\n'); length < bytes.length - 1; length += 7) {
      const log = await readChunks([bytes.subarray(0, length)]);
      expect(log).toMatchObject({ app: { complete: false }, droppedEvents: false });
    }
  });

  test('rolling parts are read in the order of their numbers', async () => {
    const padded = [...Array(3).fill({ Event: 'Other' }), ...events];
    const parts = Object.fromEntries(padded.map((event, at) => [`events_${at + 1}_app`, lines(event)]));
    const dir = scratch({ ...parts, appstatus_app: '', '.events_1_app.crc': 'crc' });
    expect(await replayLog(dir)).toEqual(await read(text));
  });

  test('a compacted part replaces those before it, and its totals are marked as low', async () => {
    const dir = scratch({
      events_2_app: lines(appStart(), job({ id: 7 })),
      'events_2_app.compact': lines(appStart()),
      events_3_app: lines(job()),
    });
    expect(await replayLog(dir)).toMatchObject({ droppedEvents: true, stages: [{ id: 0 }] });
  });

  test("Databricks' dated parts come before its current one", async () => {
    const dir = scratch({
      eventlog: lines(events.slice(6)),
      'eventlog-2021-06-15--15-00.gz': gzipSync(lines(events.slice(0, 6))),
    });
    expect(await replayLog(dir)).toEqual(await read(text));
  });
});

describe('bad input', () => {
  const damaged = gzipSync(text).fill(0xff, 12, 60);

  test.each<[Record<string, string | Uint8Array>, RegExp]>([
    [{}, /holds no event log/],
    [{ a: text, b: text }, /not one application's event log/],
    [{ events_1_app: text, events_3_app: text }, /events_2_\* is missing/],
    [{ events_1_app: text, 'events_1_app.zstd': text }, /part 1 is there twice/],
    [{ log: '' }, /no Spark events/],
    [{ log: 'id,name\n1,a\n' }, /log, line 1: this is not a Spark event log/],
    [{ log: '{"cells": []}' }, /not a Spark event log/],
    [{ log: 'PK\x03\x04....' }, /zip archive/],
    [{ log: damaged }, /log: its gzip data is damaged/],
    [
      { log: text.replace('"Job ID":0,', '"Job ID":') },
      /line 4: this event is damaged \(it is not valid JSON/,
    ],
    [{ log: text.replace('Run Time":30', 'Run Time":"30"') }, /line 6: .*"30" is not a number/],
    [{ log: text.replace('"Task Info"', '"Other"') }, /line 6: .*a field is missing/],
  ])('is one clear error (%#)', async (files, message) => {
    const failure = await replayLog(scratch(files)).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toMatch(message);
  });

  test('a failure to read is not blamed on the codec', async () => {
    function* failing() {
      yield gzipSync(text).subarray(0, 40);
      throw new Error('connection reset');
    }
    await expect(readChunks(failing())).rejects.toThrow('connection reset');
  });

  test('an interrupt stops the reading', async () => {
    const signal = AbortSignal.abort(new Error('stop'));
    await expect(replayLog(scratch({ log: text }), { signal })).rejects.toThrow('stop');
  });
});
