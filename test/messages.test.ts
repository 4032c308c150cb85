// A message can be reworded without changing what bench does.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { packagePath } from '../src/base/paths.js';
import { cautions } from '../src/report/notes.js';
import { summaryView } from '../src/report/views/summary.js';
import { toMarkdown } from '../src/report/writers/markdown.js';
import { readRun } from '../src/results/store.js';

const SEARCHES = /^(startsWith|endsWith|includes|indexOf|split|replace|replaceAll)$/;

/** The texts that a file writes, and the phrases of two words or more that it looks for. */
function textsOf(file: string): { written: string[]; sought: string[] } {
  const [written, patterns]: [string[], string[]] = [[], []];
  const visit = (node: ts.Node): void => {
    const call = node.parent;
    if (ts.isRegularExpressionLiteral(node)) patterns.push(node.text.replace(/\\./g, '|'));
    else if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) {
      const isSought =
        ts.isCallExpression(call) &&
        call.arguments[0] === node &&
        ts.isPropertyAccessExpression(call.expression) &&
        SEARCHES.test(call.expression.name.text);
      (isSought ? patterns : written).push(node.text);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true));
  return { written, sought: patterns.flatMap((text) => text.match(/[A-Za-z][a-z']+( [a-z']+)+/g) ?? []) };
}

/** Sought in the words of Spark, a library or the system. Some of our messages have them too. */
const OTHERS_WORDS = ['permission denied', 'in safe mode', 'timed out', 'spent in', 'to run'];
/** A mark in Spark's log, which is no message. */
const STEP_MARK = 'sparkbench step';

test('only the reader of old runs looks for words that bench writes', () => {
  const src = packagePath('src');
  const files = (readdirSync(src, { recursive: true }) as string[])
    .filter((name) => name.endsWith('.ts'))
    .map((name) => ({ name, ...textsOf(join(src, name)) }));
  const written = files.flatMap((file) => file.written).join('\n');
  const isOurs = (phrase: string) =>
    written.includes(phrase) && ![...OTHERS_WORDS, STEP_MARK].includes(phrase);
  const readers = files.filter(({ sought }) => sought.some(isOurs));
  expect(Object.fromEntries(readers.map(({ name, sought }) => [name, sought.filter(isOurs)]))).toEqual({
    'results/upgrade.ts': expect.any(Array),
  });
});

test('a report goes by the facts of warnings and problems, whatever their words', async () => {
  const run = await readRun(packagePath('test/fixtures/format-1/run-28338cd'));
  const summary = () => toMarkdown(summaryView([], false, run));
  const before = summary();
  expect(before).toContain('spend typo (typo.sql, line 2): ');
  expect(cautions(run)).toHaveLength(2);

  run.typedWarnings.forEach((warning, at) => (warning.message = run.warnings[at] = `other words ${at}`));
  run.cells[1]!.problem!.message = 'other words';
  expect(summary()).toEqual(before);
});
