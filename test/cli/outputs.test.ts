import { cpSync, linkSync, lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { checkOutputs } from '../../src/api/outputs.js';
import { writeOutput } from '../../src/base/outputs.js';
import { packagePath } from '../../src/base/paths.js';
import { saveFixture } from '../report/fixture.js';
import { bench, HEAVY, scratch } from '../support/bench.js';

const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

test.each([
  [['--markdown', 'a.sql', 'b.sql'], 'a.sql'],
  [['b.sql', '--table', 't=t.csv', '--junit', './t.csv'], 't.csv'],
])('bench run %j is refused, and %s is unchanged', HEAVY, async (args, name) => {
  const files: Record<string, string> = {
    'a.sql': 'SELECT 1',
    'b.sql': 'FROM t SELECT n',
    't.csv': 'n\n1\n',
  };
  const cwd = scratch(files);
  const { exitCode, stderr } = await bench(['run', ...args], { cwd });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`would write to ${name}`)]);
  expect([read(cwd, name), readdirSync(cwd)]).toEqual([files[name], Object.keys(files)]);
});

test("a table's folder, Spark's settings and pseudocode are refused", HEAVY, async () => {
  const files = {
    'b.sql': 'FROM t SELECT n',
    'b.pseudo': 'read t',
    't/1.csv': 'n\n1\n',
    'spark-defaults.conf': 'a b',
  };
  const cwd = scratch(files);
  for (const [name, cause] of [
    ['t/summary.md', "is in the table's folder t"],
    ['b.pseudo', 'is a query'],
    ['spark-defaults.conf', 'holds settings'],
  ]) {
    const { exitCode, stderr } = await bench(['run', 'b.sql', '--table', 't=t', '--markdown', name], { cwd });
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringContaining(`would write to ${name}, which ${cause}`),
    ]);
  }
  expect(readdirSync(join(cwd, 't'))).toEqual(['1.csv']);
  // The suite's own folder is no table.
  await expect(checkOutputs({ markdown: join(cwd, 'gate.md') }, { files: [cwd] })).resolves.toBeUndefined();
});

test("a run's own files are refused, through a link too, and a new name beside them is not", async () => {
  const run = saveFixture(join(scratch(), 'run'));
  const link = join(scratch(), 'gate.md');
  symlinkSync(join(run, 'results.json'), link);
  for (const markdown of [join(run, 'results.json'), join(run, 'answers/new.csv'), link])
    await expect(checkOutputs({ markdown })).rejects.toThrow("is a run's own file");
  await expect(checkOutputs({ markdown: join(run, 'gate.md') })).resolves.toBeUndefined();
});

test("the user's file and an edited one are kept, and bench's own is replaced", async () => {
  const dir = scratch({ 'gate.md': 'mine' });
  const warnings: string[] = [];
  const write = (text: string) => writeOutput(join(dir, 'gate.md'), text, (said) => warnings.push(said));
  await write('first');
  await write('second');
  writeFileSync(join(dir, 'gate.md'), 'second, edited');
  await write('third');
  expect(Object.fromEntries(readdirSync(dir).map((name) => [name, read(dir, name)]))).toEqual({
    'gate.md': 'third',
    'gate.kept.md': 'mine',
    'gate.kept-2.md': 'second, edited',
  });
  expect(warnings).toEqual([expect.stringContaining('gate.kept.md'), expect.stringContaining('kept-2.md')]);
});

test('a link, a pipe and a device are written through', async () => {
  const dir = scratch();
  const write = (path: string) => writeOutput(path, 'text', expect.unreachable);
  symlinkSync('not-yet.md', join(dir, 'link'));
  await write(join(dir, 'link'));
  expect([lstatSync(join(dir, 'link')).isSymbolicLink(), read(dir, 'not-yet.md')]).toEqual([true, 'text']);

  await execa('mkfifo', [join(dir, 'pipe')]);
  const [{ stdout }] = await Promise.all([execa('cat', [join(dir, 'pipe')]), write(join(dir, 'pipe'))]);
  expect([stdout, lstatSync(join(dir, 'pipe')).isFIFO()]).toEqual(['text', true]);

  symlinkSync('/dev/null', join(dir, 'device'));
  await write(join(dir, 'device'));
  expect(lstatSync(join(dir, 'device')).isSymbolicLink()).toBe(true);
});

test("a file's other hard links keep what they had", async () => {
  const dir = scratch({ backup: 'mine' });
  linkSync(join(dir, 'backup'), join(dir, 'gate.md'));
  await writeOutput(join(dir, 'gate.md'), 'new', () => {});
  expect([read(dir, 'backup'), read(dir, 'gate.md')]).toEqual(['mine', 'new']);
});

test(
  'a folder or a circle of links in the way is named, and an answer that was cut is not exported',
  HEAVY,
  async () => {
    const cwd = scratch({ 'out/report.html/mine': '' });
    cpSync(packagePath('test/fixtures/format-1/run'), join(cwd, 'run'), { recursive: true });
    symlinkSync('loop', join(cwd, 'loop'));
    writeFileSync(join(cwd, 'run/answers/q3.csv'), 'cut');
    const report = async (...flags: string[]) => (await bench(['report', 'run', ...flags], { cwd })).stderr;
    expect(await report('--out', 'out')).toContain('out/report.html: a folder is in the way');
    expect(await report('--out', 'loop')).toContain('its links lead in a circle');
    expect(await report('--out', 'csv', '--format', 'csv')).toContain(
      'answers/q3.csv is missing or has other rows',
    );
  },
);

test('a name of 255 bytes is written, and kept', async () => {
  const name = `${'α'.repeat(126)}.md`;
  const dir = scratch({ [name]: 'mine' });
  await writeOutput(join(dir, name), 'new', () => {});
  expect(
    readdirSync(dir)
      .map((one) => read(dir, one))
      .sort(),
  ).toEqual(['mine', 'new']);
});

test("bench report keeps the user's report.md, and says where", HEAVY, async () => {
  const cwd = scratch({ 'paper/report.md': 'my chapter' });
  saveFixture(join(cwd, 'run'));
  const { exitCode, stderr } = await bench(['report', 'run', '--format', 'md', '--out', 'paper'], { cwd });
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('kept as paper/report.kept.md')]);
  expect(read(cwd, 'paper/report.kept.md')).toBe('my chapter');
});

test("the nightly script keeps the user's files in its folder, and removes its own", HEAVY, async () => {
  const cwd = scratch({ 'nd/report/absent/chapter.tex': 'mine', 'nd/summary.md': 'notes' });
  const night = () =>
    execa(packagePath('scripts/nightly'), ['--dir', 'nd', 'absent'], { cwd, reject: false });
  expect([(await night()).exitCode, (await night()).exitCode]).toEqual([2, 2]);
  expect([read(cwd, 'nd/report/absent/chapter.tex'), read(cwd, 'nd/summary.kept.md')]).toEqual([
    'mine',
    'notes',
  ]);
  expect(readdirSync(join(cwd, 'nd')).filter((name) => name.endsWith('.md'))).toHaveLength(2);
});
