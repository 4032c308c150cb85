import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { judgeRun } from '../../src/api/compare.js';
import { gateText } from '../../src/cli/gate.js';
import { withFigures } from '../../src/compare/derived.js';
import { lastLine } from '../../src/report/conclusions.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { writeOutputs, writeReport } from '../../src/report/write.js';
import type { Method, Run } from '../../src/results/types.js';
import { bench, HEAVY, scratch } from '../support/bench.js';
import { makeCell, makeRun, saveRun, type CellOptions } from '../support/runs.js';

// Every ratio here is 7, or its inverse. No time or sum is either.
const RATIO = /\b7\.00?\b|\b0\.14\b|\dx\b|geometric mean|speed-up|<figure|class="dots"/i;
const [QUICK, SLOW] = [3.1, 21.7];

function cellsOf(queries: number, sides: CellOptions[]) {
  return Array.from({ length: queries }, (_, at) => `q${at + 1}`).flatMap((query) =>
    sides.map((side, at) => makeCell({ query, seconds: [at === 0 ? QUICK : SLOW], ...side })),
  );
}

const along = (axis: string, ...values: string[]) => values.map((value) => ({ config: { [axis]: value } }));
const sweep = along('spark.a', '1', '2').flatMap(({ config }) =>
  along('spark.b', '1', '2').map((other) => ({ config: { ...config, ...other.config } })),
);
const slow = cellsOf(2, [{ seconds: [SLOW] }]);
const quick = cellsOf(2, [{}]);
const RUNS: Record<string, Run> = {
  'a short suite': makeRun(cellsOf(2, [{ variant: 'a' }, { variant: 'b' }])),
  'a long suite': makeRun(cellsOf(11, along('preset', 'default', 'comet'))),
  'an upgrade': makeRun(cellsOf(2, along('spark', '3.5', '4.1'))),
  'a sweep': makeRun(cellsOf(1, sweep)),
  'an executors axis': makeRun(cellsOf(1, along('executors', '1', '2'))),
  '--against': makeRun(slow, { against: { ref: 'main', commit: 'abcdef0123', cells: quick } }),
};

const inMode = (run: Run, mode: Method['mode']): Run => ({ ...run, method: { ...run.method, mode } });

/** All that is printed, and each file that is written, by name. */
async function outputsOf(run: Run): Promise<[string, string][]> {
  const dir = scratch();
  await writeOutputs(dir, run, () => {});
  for (const format of ['md', 'tex', 'csv'] as const) await writeReport(dir, run, format, dir, () => {});
  const flags = { markdown: join(dir, 'gate.md'), junit: join(dir, 'gate.xml') };
  const text = gateText(await judgeRun({ dir, run }, undefined, flags, () => undefined), run);
  const files = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\w\.\w+$/.test(name),
  );
  return [
    ['terminal', [renderTable(run, { colour: false }), text, lastLine(run, '', 1000)].join('\n')],
    ...files.map((name): [string, string] => [name, readFileSync(join(dir, name), 'utf8')]),
  ];
}

const quotable = (outputs: [string, string][]) =>
  outputs.flatMap(([name, text]) => (/charts\//.test(name) || RATIO.test(text) ? name : []));

describe.each(Object.entries(RUNS))('%s', (_, run) => {
  test('has no ratio or chart in any output of a smoke run', async () => {
    expect(quotable(await outputsOf(inMode(run, 'smoke')))).toEqual([]);
  });
});

test('the same samples have both in a warm run', async () => {
  expect(quotable(await outputsOf(RUNS['--against']))).toEqual(
    expect.arrayContaining(['terminal', 'report.html', 'report.md', 'gate.md', 'gate.xml', 'charts/q1.svg']),
  );
});

test.each([
  ['smoke', 'smoke'],
  ['smoke', 'warm'],
  ['warm', 'smoke'],
] as const)('a %s run against a %s run has its ratios only in JSON', async (mode, baseMode) => {
  const dir = scratch();
  const stored = (seconds: number, own: Method['mode']) => {
    const cells = cellsOf(2, [{ seconds: Array(own === 'smoke' ? 1 : 3).fill(seconds) }]);
    return { dir, run: inMode(makeRun(cells), own) };
  };
  const flags = { markdown: join(dir, 'gate.md'), junit: join(dir, 'gate.xml') };
  const judged = await judgeRun(stored(SLOW, mode), stored(QUICK, baseMode), flags, () => undefined);
  const [text, json] = [gateText(judged), judged.json];
  for (const output of [text, readFileSync(flags.markdown, 'utf8'), readFileSync(flags.junit, 'utf8')]) {
    expect(output).toContain('21.7 s');
    expect(output).not.toMatch(RATIO);
  }
  const ratio = { ratio: expect.closeTo(7) };
  expect(json).toMatchObject({ cells: [ratio, ratio], total: ratio });
});

test('results.json keeps its totals', () => {
  const { totals } = withFigures(inMode(RUNS['a short suite'], 'smoke'));
  expect(totals).toMatchObject([{ ratio: 1 }, { ratio: expect.closeTo(7) }]);
});

test('bench plot refuses a smoke run, and bench report says what it leaves out', HEAVY, async () => {
  const run = RUNS['a short suite'];
  const [warm, smoke] = [run, inMode(run, 'smoke')].map((one) => saveRun(scratch(), one));
  const out = join(scratch(), 'figures');
  const stderr = expect.stringMatching(/is a smoke run[^]*without --smoke/);
  expect(await bench(['plot', warm, smoke, '--out', out])).toMatchObject({ exitCode: 2, stderr });
  expect(existsSync(out)).toBe(false);
  expect(await bench(['report', smoke, '--format', 'md'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^[^\n]*report\.md$/),
    stderr,
  });
});
