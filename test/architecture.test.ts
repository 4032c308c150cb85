import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { packagePath } from '../src/base/paths.js';

const ROWS = [
  ['base'],
  ['stats', 'eventlog', 'answer', 'suite', 'storage', 'toolchain'],
  ['cluster'],
  ['driver'],
  ['dataset'],
  ['results'],
  ['compare'],
  ['report'],
  ['measure'],
  ['tune'],
  ['api'],
  ['cli', 'index.ts'],
];

const src = packagePath('src');
const folderOf = (path: string) => relative(src, path).split(sep)[0]!;
const rowOf = (folder: string) => ROWS.findIndex((row) => row.includes(folder));

const sources = (readdirSync(src, { recursive: true }) as string[])
  .filter((name) => name.endsWith('.ts'))
  .map((name) => ({ file: join(src, name), text: readFileSync(join(src, name), 'utf8') }));
const imports = sources.flatMap(({ file, text }) =>
  ts.preProcessFile(text).importedFiles.map(({ fileName }) => ({ file, name: fileName })),
);
const using = (pattern: RegExp) =>
  sources
    .filter(({ text }) => pattern.test(text))
    .map(({ file }) => relative(src, file))
    .sort();

test('every folder has a row', () => {
  expect(readdirSync(src).sort()).toEqual(ROWS.flat().sort());
});

test('a folder imports only from the rows above its own', () => {
  const across = imports
    .filter(({ name }) => name.startsWith('.'))
    .map(({ file, name }) => ({ file, from: folderOf(file), to: folderOf(resolve(dirname(file), name)) }))
    .filter(({ from, to }) => from !== to);
  expect(across.length).toBeGreaterThan(100);
  expect(across.filter(({ from, to }) => rowOf(to) >= rowOf(from))).toEqual([]);
});

test.each(['webhdfs', 'parquetjs-lite'])('%s, which is old, stays behind one module', (library) => {
  const loads = new RegExp(`(from |import\\(|\\)\\()'${library}['/]`);
  expect(sources.filter(({ text }) => loads.test(text))).toHaveLength(1);
});

test("a program's process is left alone: only the commands print, exit or listen for signals", () => {
  expect(using(/process\.(cwd|chdir)\(/)).toEqual(['base/paths.ts']);
  const outside = using(/^\s*(process\.(exit|std(out|err)|on\()|console\.)/m).filter(
    (file) => !file.startsWith('cli/'),
  );
  // These are programs of their own, which clean up after one that was killed.
  expect(outside.filter((file) => !file.endsWith('/orphaned.ts'))).toEqual([]);
});

test('only the driver starts Spark', () => {
  const importing = (module: string) =>
    imports
      .filter(({ file, name }) => resolve(dirname(file), name) === join(src, `${module}.js`))
      .map(({ file }) => relative(src, file))
      .sort();
  // archive.ts only has spark-submit write an archive, and packages.ts download jars. They start no application.
  expect(using(/\bspark\.submit\b(?!\.)/)).toEqual([
    'driver/archive.ts',
    'driver/job/command.ts',
    'toolchain/maven/packages.ts',
  ]);
  // record.ts only stores the settings of that command.
  expect(using(/\bsubmitCommand\(/)).toEqual([
    'driver/job/command.ts',
    'driver/job/submit.ts',
    'measure/prepare/record.ts',
  ]);
  const starters = ['driver/job/task', 'driver/whole', 'driver/worker'];
  expect(using(/(?<!function )\bsubmitJob\b/)).toEqual(starters.map((module) => `${module}.ts`));
  for (const module of starters) expect(importing(module)).toEqual(['driver/spark.ts']);
  // These choose a driver. All else takes the one in its runtime.
  expect(importing('driver/spark').filter((file) => !file.startsWith('cli/'))).toEqual([
    'measure/prepare/setup.ts',
  ]);
});

const python = globSync('sparkbench/**/*.py', { cwd: packagePath('pyspark-jobs') }).map((name) => ({
  name,
  text: readFileSync(packagePath('pyspark-jobs', name), 'utf8'),
}));

test('only the package jvm reaches into the JVM', () => {
  const reaching = python.filter(({ text }) => /\._(j[a-z]\w*|gateway)\b/.test(text)).map(({ name }) => name);
  expect(reaching.length).toBeGreaterThan(5);
  expect(reaching.filter((name) => !name.startsWith('sparkbench/jvm/'))).toEqual([]);
});

test('no files import each other in a circle, even for types', () => {
  const left = new Map(sources.map(({ file }) => [file, [] as string[]]));
  for (const { file, name } of imports)
    left.get(file)!.push(resolve(dirname(file), name).replace(/js$/, 'ts'));
  // A file that imports none of those that are left, or that none of them imports, is in no circle.
  for (let before = 0; before !== left.size;) {
    before = left.size;
    const imported = new Set([...left.values()].flat());
    for (const [file, needed] of left)
      if (!imported.has(file) || !needed.some((one) => left.has(one))) left.delete(file);
  }
  expect([...left.keys()].map((file) => relative(src, file))).toEqual([]);
});

test('no exported name is declared in two files', () => {
  const declaration =
    /^export (?:async |abstract )?(?:function\*?|const|let|class|interface|type|enum) (\w+)/gm;
  const files = new Map<string, Set<string>>();
  for (const { file, text } of sources) {
    for (const [, name] of text.matchAll(declaration)) {
      // It means the same in every command's file.
      if (name === 'register' && file.startsWith(join(src, 'cli', 'commands'))) continue;
      files.set(name, (files.get(name) ?? new Set()).add(relative(src, file)));
    }
  }
  expect(files.size).toBeGreaterThan(500);
  const repeated = [...files].filter(([, where]) => where.size > 1);
  expect(repeated.map(([name, where]) => `${name}: ${[...where].join(' ')}`)).toEqual([]);
});
