import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { runTethered, shellQuote } from '../../src/base/process.js';
import { scratch } from '../support/bench.js';

const isRunning = async (pid: string) =>
  /^[^Z]/.test((await execa({ reject: false })`ps -o stat= -p ${pid}`).stdout);

test.each([
  ['ends', 'exit 7', { code: 7 }],
  ['is stopped', 'wait', { signal: 'SIGTERM' }],
])('a grandchild does not outlive a command that %s', async (_, ending, exit) => {
  const logFile = join(scratch(), 'log');
  const stop = new AbortController();
  const running = runTethered('sh', ['-c', `sleep 300 & echo $!; ${ending}`], {
    logFile,
    signal: stop.signal,
  });
  await vi.waitUntil(() => existsSync(logFile) && readFileSync(logFile, 'utf8'), 20_000);
  if (ending === 'wait') stop.abort();
  expect(await running).toMatchObject(exit);
  await expect.poll(() => isRunning(readFileSync(logFile, 'utf8').trim()), { timeout: 5000 }).toBe(false);
});

test('quoted words reach a shell unchanged', async () => {
  const words = ["it's", '${HOME}', '`id`', 'a b', '', '100%', 'Ω\n*'];
  const { stdout } = await execa('sh', ['-c', `printf '%s\\0' ${words.map(shellQuote).join(' ')}`]);
  expect(stdout.split('\0').slice(0, -1)).toEqual(words);
});
