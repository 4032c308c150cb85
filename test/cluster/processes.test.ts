import { randomUUID } from 'node:crypto';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listProcesses, processesFromPs, stopProcesses } from '../../src/cluster/processes.js';

function shell(name: string) {
  const child = execa('/bin/sh', ['-c', 'sleep 100 & wait', name], {
    reject: false,
    detached: true,
    stdio: 'ignore',
  });
  onTestFinished(async () => void (await stopProcesses((command) => command.includes(name))));
  return child.pid!;
}

test('stops the marked process and its child, and no other', async () => {
  const [ours, theirs] = [randomUUID(), randomUUID()];
  const [pid, other] = [shell(ours), shell(theirs)];
  const child = await vi.waitUntil(
    async () => (await listProcesses()).find(({ parent }) => parent === pid),
    30_000,
  );
  expect(await stopProcesses((command) => command.includes(ours))).toBe(2);
  const alive = (await listProcesses()).map((found) => found.pid);
  expect([pid, child.pid, other].map((id) => alive.includes(id))).toEqual([false, false, true]);
});

test('ps, which macOS relies on, gives the same record', async () => {
  const name = randomUUID();
  const expected = { pid: shell(name), parent: process.pid, command: `/bin/sh -c sleep 100 & wait ${name}` };
  expect(await processesFromPs()).toContainEqual(expected);
  expect(await listProcesses()).toContainEqual(expected);
});
