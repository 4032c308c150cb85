import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { removeAbandoned, temporaryFolder } from '../../src/base/claims.js';
import { homePath, packagePath } from '../../src/base/paths.js';
import { bench, HEAVY, newHome, scratch } from '../support/bench.js';

const CHECK_OUT = `
const { checkOut } = await import(${JSON.stringify(packagePath('dist/measure/prepare/git/git.js'))});
console.log((await checkOut('.', 'HEAD')).copy);
process.stdin.resume();`;

test('the next command removes the copy of a repository after kill -9, and none before', HEAVY, async () => {
  const env = { SPARKBENCH_HOME: newHome() };
  const cwd = scratch({ 'a.sql': 'SELECT 1' });
  await execa('sh', ['-c', 'git init && git add . && git -c user.name=a -c user.email=a@b commit -m a'], {
    cwd,
  });
  await bench(['list'], { env });
  const owner = execa('node', ['--input-type=module', '-e', CHECK_OUT], { cwd, env, reject: false });
  const file = join(String(await once(owner.stdout, 'data')).trim(), 'a.sql');

  await bench(['list'], { env });
  expect((await bench(['clean', '--yes'], { env })).stderr).toContain('another bench is using');
  expect(existsSync(file)).toBe(true);

  owner.kill('SIGKILL');
  await owner;
  await bench(['list'], { env });
  expect(readdirSync(join(env.SPARKBENCH_HOME, 'tmp'))).toEqual([]);
});

/** Above the highest id that Linux or macOS gives. */
const NO_PROCESS = 2 ** 23;

async function survives(change: object): Promise<boolean> {
  const { dir, remove } = await temporaryFolder('test');
  const file = homePath(
    'tmp',
    readdirSync(homePath('tmp')).find((name) => name.startsWith('.claim'))!,
  );
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), ...change }));
  await removeAbandoned();
  const survived = existsSync(dir);
  await remove();
  return survived;
}

test('a folder goes only when its owner is known to be dead', async () => {
  expect(await survives({})).toBe(true);
  expect(await survives({ pid: NO_PROCESS })).toBe(false);
  expect(await survives({ pid: NO_PROCESS, host: 'another' })).toBe(true);
});

test.runIf(process.platform === 'linux')("a later process with the owner's id is not the owner", async () => {
  expect(await survives({ started: '1' })).toBe(false);
});

test.each(['', 'tmp', 'tmp/..', 'cluster/mine'])('a damaged claim on "%s" removes nothing', async (path) => {
  mkdirSync(homePath('cluster', 'mine'), { recursive: true });
  expect(await survives({ pid: NO_PROCESS, path })).toBe(true);
  expect(existsSync(homePath('cluster', 'mine'))).toBe(true);
});
