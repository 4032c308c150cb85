import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { sightOf } from '../../../src/measure/identical/sight.js';
import { treeDifference } from '../../../src/measure/identical/trees.js';
import { checkOut } from '../../../src/measure/prepare/git/git.js';
import type { ReadyCell } from '../../../src/measure/state.js';
import { scratch } from '../../support/bench.js';
import { workloadOf } from '../../support/scripted.js';
import { commitAll, edit } from './repository.js';

const FILES = {
  'a/same.txt': '1',
  'b/edited.txt': '1',
  'b/gone.txt': '1',
  'c/run.sh': '',
  '.gitignore': 'cache',
};

async function editedTrees() {
  const top = scratch(FILES);
  symlinkSync('../b/edited.txt', join(top, 'a/link'));
  symlinkSync('same.txt', join(top, 'a/kept'));
  symlinkSync('../a/same.txt', join(top, 'c/moved'));
  await commitAll(top);
  edit(top, { 'b/edited.txt': '2', 'b/gone.txt': null, 'cache/deep/x': '', 'a/__pycache__/x.pyc': '' });
  chmodSync(join(top, 'c/run.sh'), 0o755);
  rmSync(join(top, 'c/moved'));
  symlinkSync('run.sh', join(top, 'c/moved'));
  const checkout = await checkOut(top, 'HEAD');
  onTestFinished(checkout.remove);
  const difference = await treeDifference(checkout);
  return { ...checkout, difference, sight: await sightOf(checkout, difference) };
}

test('trees differ by content, mode, links, and files that one lacks', async () => {
  expect((await editedTrees()).difference).toEqual({
    paths: [
      { path: '.git', kind: 'added' },
      { path: 'b/edited.txt', kind: 'changed' },
      { path: 'b/gone.txt', kind: 'removed' },
      { path: 'c/moved', kind: 'changed' },
      { path: 'c/run.sh', kind: 'changed' },
      { path: 'cache', kind: 'added' },
    ],
    links: ['a/link'],
  });
});

test('each touch by any process is seen once, and the copy is then put back', async () => {
  const { copy, sight } = await editedTrees();
  const touches = {
    'cat a/same.txt a/kept; ls a': undefined,
    'cat b/edited.txt': 'it uses b/edited.txt, which changed',
    'cat a/link': 'it uses b/edited.txt, which changed',
    'test -f b/gone.txt': 'it uses b/gone.txt, which is gone',
    'test -e cache/deep/x': 'it uses cache, which is new',
    'echo b/*': 'it lists the folder of b/edited.txt, which changed',
    'test -e b/other': undefined,
  };
  // As a suite with a submit variant gets.
  symlinkSync('a', join(copy, 'cache'));
  const seen: Record<string, string | undefined> = {};
  await sight.watching(async (touched) => {
    for (const command of Object.keys(touches)) {
      await execa('sh', ['-c', command], { cwd: copy, reject: false });
      seen[command] = await touched();
    }
  });
  expect(seen).toEqual(touches);
  expect(readFileSync(join(copy, 'a/link'), 'utf8')).toBe('1');
  expect(existsSync(join(copy, 'b/gone.txt'))).toBe(true);
  expect(readdirSync(copy).sort()).toEqual(['.gitignore', 'a', 'b', 'c', 'cache']);
});

/** What a side in `tree` is given. */
type Given = (tree: string, isOlder: boolean, top: string) => { workload?: object; runtime?: object };

const cases: [string, Given, string | undefined][] = [
  ['the same files', (tree) => ({ runtime: { conf: { 'spark.files': `${tree}/a/same.txt` } } }), undefined],
  ['other source', (_, isOlder) => ({ workload: { source: String(isOlder) } }), 'a/v.py changed'],
  [
    'a new setting',
    (_, isOlder) => ({ workload: { conf: isOlder ? {} : { x: 'secret' } } }),
    'setting x changed',
  ],
  [
    'another Spark',
    (_, isOlder) => ({ runtime: { spark: { home: String(isOlder) } } }),
    'the version of Spark changed',
  ],
  ['another sink', (_, isOlder) => ({ workload: { sink: String(isOlder) } }), 'its declaration changed'],
  [
    'a folder on the class path',
    (tree) => ({ runtime: { conf: { 'spark.driver.extraClassPath': `/x:${tree}/b/*` } } }),
    'it is given b/edited.txt, which differs',
  ],
  [
    'a link to a changed file',
    (tree) => ({ runtime: { conf: { 'spark.files': `${tree}/a/link#name` } } }),
    'it is given a/link, which differs',
  ],
  [
    'a path of the working tree in their source',
    (_, __, top) => ({ workload: { source: `FROM csv.\`${top}/b\` x` } }),
    'it is given b/edited.txt, which differs',
  ],
  [
    'a path that is the same in both trees',
    (_, __, top) => ({ workload: { params: { p: `${top}/a/same.txt` } } }),
    undefined,
  ],
  [
    'Python on a cluster',
    () => ({ runtime: { target: { master: 'yarn' } } }),
    'b/edited.txt changed, and what the cluster reads cannot be seen',
  ],
  [
    'SQL on a cluster',
    () => ({ workload: { kind: 'sql' }, runtime: { target: { master: 'yarn' } } }),
    undefined,
  ],
];

test.each(cases)('what is known beforehand of two sides with %s', async (_, given, doubt) => {
  const { top, copy, sight } = await editedTrees();
  const side = (tree: string) => {
    const { workload, runtime } = given(tree, tree === copy, top);
    return {
      planned: { conf: {}, variant: {} },
      workload: { ...workloadOf('rdd', ''), file: `${tree}/a/v.py`, imports: [tree], ...workload },
      runtime: { spark: { home: 'spark' }, target: { master: 'local[2]' }, conf: {}, ...runtime },
    } as ReadyCell;
  };
  expect(await sight.doubtOf([side(copy), side(top)])).toBe(doubt);
});
