import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { remember } from '../../src/base/scrub.js';
import { REDACTED } from '../../src/base/secrets.js';
import { scrubJob } from '../../src/driver/job/scrub.js';
import { scratch } from '../support/bench.js';

test.each(['Properties', 'finished', 'SparkListenerJobStart', 'a"b\\cdef', 'redacted'])(
  'the password %s goes, and structure stays',
  async (secret) => {
    const event = (value: string) => ({
      Event: 'SparkListenerJobStart',
      Properties: { url: `at ${value}`, list: [value] },
    });
    const outcomes = (value: string) => [
      { type: 'finished', step: 0 },
      { type: 'failed', step: 1, problem: { message: `no ${value}`, file: `${secret}.py` } },
    ];
    const lines = (values: object[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
    const dir = scratch({
      'events/app': lines([event(secret)]),
      'outcome.jsonl': lines(outcomes(secret)),
      log: `saw ${secret}\n`,
    });
    remember([{ value: secret }]);
    await scrubJob({ dir, logFile: join(dir, 'log'), eventLogDir: join(dir, 'events') });
    const read = (name: string) => readFileSync(join(dir, name), 'utf8');
    expect([read('events/app'), read('outcome.jsonl'), read('log')]).toEqual([
      lines([event(REDACTED)]),
      lines(outcomes(REDACTED)),
      `saw ${REDACTED}\n`,
    ]);
  },
);
