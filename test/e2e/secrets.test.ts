import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { bench, resultsIn, scratch } from '../support/bench.js';
import { filesHolding } from '../support/stored.js';

const PASSWORD = 'Invented-é"1';
const HASH = createHash('sha256').update(`${PASSWORD} InventedEnv InventedSet 73914628`).digest('hex');
const LEAK = /Invented|496E76656E746564|73914628/i;

const FILES = {
  'suite.yaml': `
version: 1
name: secrets
queries:
  arrives: { params: { pin_password: 73914628 }, expect: hash.csv, variants: { a: { sql: hash.sql } } }
  echoed: { expect: echo.csv, variants: { a: { sql: echo.sql } } }
  differs: { variants: { a: { sql: echo.sql }, b: { sql: other.sql } } }
  fails: { variants: { a: { sql: fails.sql } } }
  waits: { tables: [], variants: { a: { dataframe: waits.py } } }
`,
  'hash.sql':
    "SET my.token=InventedSet;\nSELECT sha2(concat('${db_pass} ${env:API_KEY} ${my.token} ', :pin_password), 256) AS hash",
  'hash.csv': `hash\n${HASH}\n`,
  'echo.sql':
    "SELECT '${env:API_KEY}' AS a FROM range(2) WHERE cast(concat(id, 'x') AS binary) != cast('${db_pass}' AS binary) LIMIT 1",
  'echo.csv': 'a\nInventedEnv\n',
  'other.sql': "SELECT concat('InventedSet', '') AS a",
  'fails.sql': "SELECT raise_error('${db_pass}')",
  'waits.py': `
import os, time
def run(tables, params):
    print(os.environ["API_KEY"], flush=True)
    while os.environ.get("WAIT"):
        time.sleep(1)
    return [(os.environ["API_KEY"], 1)]
`,
};

test('secrets reach Spark, and no file of the run, not even after kill -9', async () => {
  const cwd = scratch(FILES);
  const out = join(cwd, 'out');
  const env = { API_KEY: 'InventedEnv' };
  const secrets = ['--var', `db_pass=${PASSWORD}`];
  const killed = bench(['run', 'suite.yaml', '--smoke', '--seed', '1', '--out', out, ...secrets], {
    cwd,
    env: { ...env, WAIT: '1' },
  });
  const log = join(out, 'logs', '001-trial-1.log');
  const isWaiting = () => existsSync(log) && /^InventedEnv$/m.test(readFileSync(log, 'utf8'));
  while (killed.exitCode === null && !isWaiting()) await sleep(200);
  killed.kill('SIGKILL');
  const ended = await killed;
  expect(ended.signal, ended.stderr).toBe('SIGKILL');
  await expect.poll(() => filesHolding(out, LEAK), { timeout: 30_000, interval: 500 }).toEqual([]);

  const resume = ['run', '--resume', out, '--markdown', join(out, 'summary.md')];
  expect((await bench(resume, { env })).stderr).toMatch(/Give it again, with --var db_pass=\.\.\./);
  const { stdout, stderr } = await bench([...resume, ...secrets], { env });
  expect(resultsIn(out).cells.map(({ query, status }) => `${query} ${status}`)).toEqual([
    'arrives ok',
    'echoed ok',
    'differs wrong-answer',
    'differs wrong-answer',
    'fails failed',
    'waits ok',
  ]);
  expect(readFileSync(join(out, 'answers/arrives.csv'), 'utf8')).toBe(FILES['hash.csv']);
  expect(readFileSync(join(out, 'answers/echoed.csv'), 'utf8')).toBe('a\n*********(redacted)\n');
  expect(await filesHolding(out, LEAK)).toEqual([]);
  // The search sees into the logs, and the killed application's is compressed too.
  expect(await filesHolding(join(out, 'eventlogs'), /\(redacted\)/)).toEqual([
    expect.stringMatching(/^001-.*\.zstd(\.inprogress)?$/),
    expect.stringMatching(/^002-.*\.zstd$/),
  ]);
  expect(`${stdout}${stderr}`).not.toMatch(LEAK);
});
