import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test, vi } from 'vitest';
import { ensureInstalled } from '../../src/toolchain/install.js';
import { scratch, testContext } from '../support/bench.js';

let real: string;
beforeEach(() => {
  const home = scratch();
  real = scratch();
  symlinkSync(real, join(home, 'toolchain'));
  vi.stubEnv('SPARKBENCH_HOME', home);
});

function tool(install = (dir: string) => sleep(50).then(() => writeFileSync(join(dir, 'tool'), ''))) {
  return {
    name: 'tool-1',
    title: 'Tool 1',
    install: vi.fn(install),
    works: async (dir: string) => existsSync(join(dir, 'tool')),
  };
}

test('two at once install once, under the real path', async () => {
  const installation = tool();
  const dirs = await Promise.all([1, 2].map(() => ensureInstalled(installation, testContext())));
  expect(dirs).toEqual([join(real, 'tool-1'), join(real, 'tool-1')]);
  expect(installation.install).toHaveBeenCalledOnce();
});

test.each([
  ['a killed installation', ['.installing', 'tool', 'half']],
  ['one that no longer works', ['.installed', 'half']],
])('%s is replaced', async (_, files) => {
  mkdirSync(join(real, 'tool-1'));
  for (const name of files) writeFileSync(join(real, 'tool-1', name), '');
  expect(readdirSync(await ensureInstalled(tool(), testContext()))).toEqual(['.installed', 'tool']);
});

test("the user's own folder of that name is kept", async () => {
  mkdirSync(join(real, 'tool-1/bin'), { recursive: true });
  const context = testContext();
  await ensureInstalled(tool(), context);
  expect(readdirSync(/kept as (.*)\.$/.exec(context.warnings[0])![1])).toEqual(['bin']);
});

test('a failure leaves nothing', async () => {
  await expect(
    ensureInstalled(
      tool(() => Promise.reject(new Error('cut'))),
      testContext(),
    ),
  ).rejects.toThrow('cut');
  expect(readdirSync(real)).toEqual([]);
});
