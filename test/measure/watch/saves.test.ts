import { renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { watchAndJudge } from '../../../src/api/watch.js';
import { nextSave, stampsFor } from '../../../src/measure/watch/saves.js';
import { bench, scratch, testContext } from '../../support/bench.js';

function waiting(...paths: string[]) {
  return nextSave(stampsFor(paths), async () => stampsFor(paths), new AbortController().signal);
}

test('a save is seen when it renames, keeps the size and time, goes through a link, or removes', async () => {
  const dir = scratch({ 'real/q.sql': '1', 'other.sql': '1' });
  const [real, link, other] = ['real/q.sql', 'q.sql', 'other.sql'].map((name) => join(dir, name));
  symlinkSync(real, link);
  utimesSync(real, 1e9, 1e9);
  const saves = [
    () => {
      writeFileSync(real, '2');
      utimesSync(real, 1e9, 1e9);
    },
    () => {
      writeFileSync(`${real}~`, '3');
      renameSync(`${real}~`, real);
    },
    () => rmSync(real),
  ];
  for (const save of saves) {
    const seen = waiting(link, other);
    save();
    expect(await seen).toEqual([link]);
  }
});

test.each([
  [{ against: 'main' }, '--against'],
  [{ baseline: 'run' }, '--baseline'],
  [{ resume: 'run' }, '--resume'],
  [{ cold: true }, '--cold'],
  [{ json: true }, '--json'],
  [{ allowWrite: ['exports/'] }, '--allow-write'],
])('%o is refused', async (flags, flag) => {
  const listener = { onMeasured() {}, onError() {} };
  await expect(watchAndJudge(['q.sql'], flags, ['run'], testContext(), listener)).rejects.toThrow(
    `${flag} cannot be used with --watch`,
  );
});

test('a whole application is refused', async () => {
  const cwd = scratch({
    'job.py': 'print(1)\n',
    'suite.yaml': 'version: 1\nname: s\nqueries: { q: { variants: { job: { submit: job.py } } } }\n',
  });
  const { exitCode, stderr } = await bench(['run', 'suite.yaml', '--watch'], { cwd });
  expect(exitCode).toBe(2);
  expect(stderr).toContain('--watch cannot keep Spark warm for q job');
});
