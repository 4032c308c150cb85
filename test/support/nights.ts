import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../../src/base/paths.js';
import { scratch } from './bench.js';

const SUITE = `version: 1
name: shop
tables:
  orders: { file: orders.csv, columns: { id: bigint, total: bigint } }
queries:
  revenue:
    variants:
      frame: { dataframe: revenue.py, format: csv }
`;

/** The source of the suite's one variant. */
export function revenue({ rows = 'total > 0' } = {}): string {
  return `def run(tables, params):
    return tables["orders"].where("${rows}").selectExpr("sum(total)")
`;
}

/** A git repository that holds a suite of one cell, and the means to run its nights. */
export async function shopRepository() {
  const repo = scratch();
  const state = scratch();
  const git = async (...args: string[]) =>
    (
      await execa('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
        cwd: repo,
      })
    ).stdout;
  const commit = async (files: Record<string, string>) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(repo, name), text);
    await git('add', '--all');
    await git('commit', '--no-gpg-sign', '--message', 'Change the suite');
    return git('rev-parse', 'HEAD');
  };
  const night = async (own: string[] = []) => {
    const quick = ['--trials', '1', '--warmups', '1', '--samples', '1'];
    const args = ['--dir', state, ...own, 'suite.yaml', '--', ...quick];
    const { exitCode, all } = await execa(packagePath('scripts/nightly'), args, {
      cwd: repo,
      reject: false,
      all: true,
    });
    const [name] = readdirSync(join(state, 'runs'));
    const runs = join(state, 'runs', name);
    const listed = readdirSync(runs).sort();
    return {
      exitCode,
      log: all,
      summary: readFileSync(join(state, 'summary.md'), 'utf8'),
      report: join(state, 'report', name),
      run: join(runs, listed.findLast((entry) => /^\d/.test(entry)) ?? ''),
      baseline: listed.includes('baseline')
        ? join(runs, readFileSync(join(runs, 'baseline'), 'utf8').trim())
        : undefined,
    };
  };
  await git('init');
  const first = await commit({
    'suite.yaml': SUITE,
    'orders.csv': 'id,total\n1,10\n2,20\n3,30\n',
    'revenue.py': revenue(),
  });
  return { repo, first, git, commit, night };
}
