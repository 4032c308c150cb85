import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../../src/base/paths.js';
import { resultsIn, scratch } from '../../support/bench.js';
import { copyOfProject, tarballOf } from '../../support/package.js';

const { script } = parse(readFileSync(packagePath('docs/examples/gitlab-ci.yml'), 'utf8')).benchmark;
const NO_COMMIT = '0'.repeat(40);

test("the manual's GitLab job runs as written, in a shallow clone, from the packed package", async () => {
  const [SPARKBENCH, prefix] = [await tarballOf(await copyOfProject()), scratch()];
  const origin = scratch({ 'queries/total.sql': 'SELECT sum(n) AS total FROM shop.sales' });
  const git = execa({ cwd: origin });
  const commit = async (files: Record<string, string>) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(origin, name), text);
    await git`git add -A`;
    await git`git -c user.name=test -c user.email=test@example.invalid commit -q --no-gpg-sign -m change`;
    return (await git`git rev-parse HEAD`).stdout;
  };
  let [jobs, cache] = [0, ''];
  const job = async (variables: Record<string, string>) => {
    const cwd = scratch();
    await execa({ cwd })`git clone -q --depth 1 ${pathToFileURL(origin).href} .`;
    await execa({ cwd })`git checkout -q --detach`;
    if (existsSync(cache)) cpSync(cache, join(cwd, '.bench-history'), { recursive: true });
    cache = join(cwd, '.bench-history');
    const env = {
      ...{
        SPARKBENCH,
        SUITE: 'queries',
        FLAGS: '--table shop.sales=sales.csv --trials 1 --warmups 0 --samples 1',
      },
      ...{
        CI_DEFAULT_BRANCH: 'main',
        CI_JOB_ID: String(++jobs),
        CI_COMMIT_BEFORE_SHA: NO_COMMIT,
        ...variables,
      },
      ...{
        npm_config_prefix: prefix,
        npm_config_prefer_offline: 'true',
        PATH: `${prefix}/bin:${process.env.PATH}`,
      },
    };
    const { exitCode, all } = await execa('bash', ['-eo', 'pipefail', '-c', script.join('\n')], {
      cwd,
      env,
      reject: false,
      all: true,
    });
    const read = (file: string) => readFileSync(join(cwd, file), 'utf8');
    return { exitCode, all, read, run: () => resultsIn(join(cwd, 'bench-run')) };
  };

  await git`git init -q -b main`;
  const first = await commit({ 'sales.csv': 'n\n1\n2\n' });
  const alone = await job({ CI_COMMIT_BRANCH: 'main' });
  expect(alone.exitCode, alone.all).toBe(0);
  expect(alone.read('bench-summary.md')).toMatch(/\| total \| sql \| [\d.]+ m?s \|/);

  await git`git checkout -q -b wrong`;
  await commit({ 'queries/total.sql': 'SELECT max(n) AS total FROM shop.sales' });
  const request = await job({
    ...{ CI_MERGE_REQUEST_IID: '7', CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: 'wrong' },
    CI_MERGE_REQUEST_DIFF_BASE_SHA: first,
  });
  expect(request.exitCode, request.all).toBe(1);
  expect(request.read('bench-summary.md')).toContain('the answer changed');
  expect(request.run().cells[0].measuredBecause).toBe('queries/total.sql changed');
  expect(request.run().environment).toMatchObject({ branch: 'wrong', mergeRequest: '7' });

  await git`git checkout -q main`;
  await commit({ 'sales.csv': 'n\n1\n2\n3\n' });
  const push = await job({ CI_COMMIT_BRANCH: 'main', CI_COMMIT_BEFORE_SHA: first });
  expect(push.exitCode, push.all).toBe(0);
  expect(push.run().against?.commit).toBe(first);
  expect(push.run().command).not.toContain('--changed');
  expect(push.read('bench-history.html')).toContain('queries: 2 runs');
  expect(push.read('bench-history.html')).toContain('table shop.sales has 3 rows, not 2');
  expect(push.read('bench-history.html')).not.toContain('merge request');
});
