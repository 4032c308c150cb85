import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { HdfsFault, type FaultKind } from '../../src/storage/faults.js';
import { withFailover } from '../../src/storage/retry.js';
import { testContext } from '../support/bench.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const fail = (kind: FaultKind) => Promise.reject(new HdfsFault(kind, kind, ''));

test.each([
  ['lasting', []],
  ['missing', []],
  ['stalled', [250, 500]],
  ['unreachable', [250, 500, 1000]],
  ['passing', [250, 500, 1000, 2000, 4000, 8000]],
] as const)('a %s fault waits %j', async (kind, expected) => {
  const times: number[] = [];
  const work = () => (times.push(Date.now()), fail(kind));
  await Promise.all([
    expect(withFailover(['a'])(work, testContext())).rejects.toThrow(kind),
    vi.runAllTimersAsync(),
  ]);
  expect(times.slice(1).map((time, at) => time - times[at])).toEqual(expected);
});

test('the active NameNode is remembered until it fails over', async () => {
  const attempt = withFailover(['a', 'b']);
  const asked: string[] = [];
  for (const active of ['b', 'b', 'a']) {
    await attempt(
      async (origin) => asked.push(origin) && (origin === active || fail('standby')),
      testContext(),
    );
  }
  expect(asked).toEqual(['a', 'b', 'b', 'b', 'a']);
});

test('with one down and one on standby, the one that is down is reported', async () => {
  const work = (origin: string) => fail(origin === 'a' ? 'unreachable' : 'standby');
  await Promise.all([
    expect(withFailover(['a', 'b'])(work, testContext())).rejects.toThrow('unreachable'),
    vi.runAllTimersAsync(),
  ]);
});
