import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkOut, gitState } from '../../src/measure/prepare/git/git.js';
import { furnishCopy } from '../../src/measure/prepare/git/scripts.js';
import { chosenSuite, suiteAt } from '../../src/measure/prepare/suites.js';
import type { Request } from '../../src/measure/request.js';
import { scratch, testContext } from '../support/bench.js';

const IDENTITY = [
  'user.name=test',
  'user.email=test@example.invalid',
  'commit.gpgsign=false',
  'protocol.file.allow=always',
];
const git = (cwd: string, ...args: string[]) =>
  execa('git', [...IDENTITY.flatMap((one) => ['-c', one]), ...args], { cwd });

async function commit(dir: string) {
  await git(dir, 'init', '-q');
  await git(dir, 'add', '-A');
  await git(dir, 'commit', '-qm', 'change');
  return dir;
}

afterEach(() => void vi.unstubAllEnvs());

test('the older side has its own code, through links, submodules and absolute paths', async () => {
  const outside = scratch({ 'q.sql': "SELECT 'outside'" });
  const top = scratch({
    'sql/old.sql': "SELECT 'old'",
    'sql/other.sql': "SELECT 'new'",
    'rates.json': 'old',
    'suite/suite.yaml': '',
  });
  const files = {
    absolute: 'absolute.sql',
    moved: 'moved.sql',
    named: join(top, 'sql/old.sql'),
    module: '../module/q.sql',
    outside: 'outside.sql',
  };
  const variants = Object.fromEntries(Object.entries(files).map(([id, sql]) => [id, { sql }]));
  const suiteFile = join(top, 'suite/suite.yaml');
  writeFileSync(suiteFile, JSON.stringify({ version: 1, name: 's', queries: { q: { variants } } }));
  symlinkSync(join(top, 'sql/old.sql'), join(top, 'suite/absolute.sql'));
  symlinkSync('../sql/old.sql', join(top, 'suite/moved.sql'));
  symlinkSync(join(outside, 'q.sql'), join(top, 'suite/outside.sql'));
  await git(top, 'init', '-q');
  await git(top, 'submodule', 'add', '-q', await commit(scratch({ 'q.sql': "SELECT 'old'" })), 'module');
  await commit(top);

  for (const file of ['sql/old.sql', 'module/q.sql']) writeFileSync(join(top, file), "SELECT 'new'");
  writeFileSync(join(top, 'rates.json'), 'new');
  await commit(join(top, 'module'));
  rmSync(join(top, 'suite/moved.sql'));
  symlinkSync('../sql/other.sql', join(top, 'suite/moved.sql'));
  // As in a hook of another worktree.
  vi.stubEnv('GIT_DIR', join(await commit(scratch({ a: '' })), '.git'));

  const checkout = await checkOut(join(top, 'suite'), 'HEAD');
  onTestFinished(checkout.remove);
  const older = await suiteAt(checkout, [suiteFile], await chosenSuite([suiteFile], {}), {});
  expect(older.queries[0].variants.map(({ source }) => source)).toEqual([
    ...Array(4).fill("SELECT 'old'"),
    "SELECT 'outside'",
  ]);
  expect(older.warnings).toEqual([expect.stringContaining('outside the repository')]);
  expect(readFileSync(await checkout.pathOf(join(top, 'rates.json')), 'utf8')).toBe('old');
});

test('a suite that git does not track is not recorded as clean', async () => {
  const top = await commit(scratch({ 'a.sql': '' }));
  writeFileSync(join(top, 'b.sql'), '');
  expect((await gitState(top, [join(top, 'a.sql')]))!.dirty).toBe(false);
  expect((await gitState(top, [join(top, 'a.sql'), join(top, 'b.sql')]))!.dirty).toBe(true);
});

/** `null` removes a file. */
type Edits = Record<string, string | null>;

function edit(top: string, edits: Edits) {
  for (const [name, content] of Object.entries(edits)) {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    if (content === null) rmSync(join(top, name));
    else writeFileSync(join(top, name), content);
  }
}

async function olderSuite(top: string, args: string[], request: Request = {}) {
  const today = await chosenSuite(args, request, testContext());
  const checkout = await checkOut(top, 'HEAD');
  onTestFinished(checkout.remove);
  return { checkout, older: await suiteAt(checkout, args, today, request, testContext()) };
}

describe('the files of a table', () => {
  const [OLD, NEW] = ['n\n1\n', 'n\n2\n'];
  const naming = (file: string) => ({
    'suite/suite.yaml': JSON.stringify({
      version: 1,
      name: 's',
      tables: { t: { file }, unread: { file: 'unread.csv' } },
      queries: { q: { variants: { sql: { sql: 'q.sql' } } } },
    }),
  });
  const repository = (file: string) =>
    scratch({
      ...naming(file),
      '.gitignore': 'ignored*',
      'suite/q.sql': 'SELECT * FROM t',
      'suite/unread.csv': OLD,
      'suite/d/a.csv': OLD,
      'suite/d/b.csv': OLD,
      'common (1)/c.csv': OLD,
    });
  async function changesIn(top: string, args = [join(top, 'suite/suite.yaml')], request: Request = {}) {
    const { older } = await olderSuite(top, args, request);
    return older.tableChanges.flatMap(({ id, files }) =>
      files.map(({ file, kind }) => `${id} ${file} ${kind}`),
    );
  }
  const all = {
    'suite/d/a.csv': NEW,
    'suite/d/b.csv': null,
    'suite/d/c.csv': NEW,
    'suite/d/ignored.csv': NEW,
  };
  const allChanges = ['t d/a.csv changed', 't d/c.csv added', 't d/b.csv removed'];

  test.each<[string, string, Edits, string[]]>([
    ['one file', 'd/a.csv', all, ['t d/a.csv changed']],
    ['a folder', 'd', all, allChanges],
    ['a glob', 'd/*.csv', all, allChanges],
    [
      'a glob above the suite',
      '../common (1)/*.csv',
      { 'common (1)/c.csv': NEW },
      ['t ../common (1)/c.csv changed'],
    ],
    ['another file', 'd/a.csv', naming('d/b.csv'), ['t d/b.csv added', 't d/a.csv removed']],
    ['another URI', 's3a://b/old', naming('s3a://b/new'), ['t s3a://b/new added', 't s3a://b/old removed']],
    [
      'another ignored file',
      'ignored1.csv',
      { ...naming('ignored2.csv'), 'suite/ignored2.csv': NEW },
      ['t ignored2.csv added'],
    ],
    ['the same files, named in another way', 'd', naming('./d/*.csv'), []],
    ['a file that is written again', 'd', { 'suite/d/a.csv': OLD }, []],
    ['a table that no cell reads', 'd', { 'suite/unread.csv': NEW }, []],
    ['data that git never held', 'local', { 'suite/local/a.csv': NEW }, []],
  ])('%s', async (_, file, edits, expected) => {
    const top = await commit(repository(file));
    edit(top, edits);
    expect(await changesIn(top)).toEqual(expected);
  });

  test('through a link, in a submodule', async () => {
    const top = repository('link');
    await git(top, 'init', '-q');
    await git(top, 'submodule', 'add', '-q', await commit(scratch({ 'a.csv': OLD, 'b.csv': OLD })), 'module');
    symlinkSync('../module', join(top, 'suite/link'));
    edit(await commit(top), { 'module/a.csv': NEW });
    expect(await changesIn(top)).toEqual(['t ../module/a.csv changed']);
  });

  test('from --table and --data', async () => {
    const top = await commit(repository('c.csv'));
    edit(top, { 'common (1)/c.csv': NEW });
    const expected = [expect.stringMatching(/^t .*common \(1\)\/c\.csv changed$/)];
    const table = { t: join(top, 'common (1)/c.csv') };
    expect(await changesIn(top, [join(top, 'suite/q.sql')], { table })).toEqual(expected);
    expect(await changesIn(top, undefined, { data: join(top, 'common (1)') })).toEqual(expected);
  });
});

describe('the older side of a script', () => {
  const FILES = { 'jobs/job.py': 'open("data/big.csv")', 'jobs/query.sql': 'old', '.gitignore': 'data' };

  test.each(['.', 'jobs', 'untracked'])(
    "that is run from %s finds its commit's files, and today's data",
    async (folder) => {
      const top = await commit(scratch(FILES));
      edit(top, {
        'jobs/query.sql': 'new',
        'jobs/data/big.csv': 'big',
        'jobs/fresh.py': '',
        'untracked/a.csv': 'a',
      });
      const typedIn = vi.spyOn(process, 'cwd').mockReturnValue(join(top, folder));
      onTestFinished(() => typedIn.mockRestore());
      const { checkout, older } = await olderSuite(top, [join(top, 'jobs/job.py')]);
      const { variants } = older.queries[0];
      expect(await furnishCopy(checkout, variants, [])).toEqual([
        expect.stringMatching(/hold \S*data, so both/),
      ]);
      // Not by join, which would take out the .. before any link is followed.
      const seen = (name: string) => `${variants[0].cwd}/${folder === '.' ? '' : '../'}${name}`;
      const names = ['jobs/query.sql', 'jobs/data/big.csv', 'untracked/a.csv'];
      expect(names.map((name) => readFileSync(seen(name), 'utf8'))).toEqual(['old', 'big', 'a']);
      expect(existsSync(seen('jobs/fresh.py'))).toBe(false);
      await checkout.remove();
      expect(readFileSync(join(top, 'jobs/data/big.csv'), 'utf8')).toBe('big');
    },
  );

  test('has its own folder where it may write, and nothing is linked outside the copy', async () => {
    const [top, outside] = [scratch(FILES), scratch()];
    symlinkSync(outside, join(top, 'was-link'));
    await commit(top);
    await git(top, 'rm', '-q', 'was-link');
    edit(top, { 'was-link/a.csv': '', 'data/in.csv': 'in', 'data/out/part.csv': '' });
    const { checkout, older } = await olderSuite(top, [join(top, 'jobs/job.py')]);
    const out = join(checkout.copy, 'data/out');
    await furnishCopy(checkout, older.queries[0].variants, [out]);
    expect(realpathSync(out)).toBe(out);
    expect(readFileSync(join(out, '../in.csv'), 'utf8')).toBe('in');
    expect(readdirSync(outside)).toEqual([]);
  });
});
