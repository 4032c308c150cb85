// Needs pdflatex, lualatex and pdftotext. On Debian: texlive-latex-recommended texlive-lang-greek texlive-luatex
// lmodern fonts-dejavu-core poppler-utils.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { expect, test } from 'vitest';
import { fixtureRun, saveFixture } from '../report/fixture.js';
import { bench, scratch } from '../support/bench.js';

const hasTex = !execaSync('pdflatex', ['--version'], { reject: false }).failed;

const MARKS = '5% a_b & #1 $x {y} ~^ \\end{tabular}';

test.skipIf(!hasTex).each(['pdflatex', 'lualatex'])('%s sets the report as it is written', async (engine) => {
  const run = fixtureRun();
  run.queries[0].variants[0].pseudocode = `MAP(row):\n  ${MARKS}`;
  run.queries[1].id = 'ερώτημα 2_%&';
  for (const cell of run.cells) if (cell.query === 'q2') cell.query = run.queries[1].id;
  const dir = saveFixture(scratch(), run);
  const wide = Array.from({ length: 12 }, (_, at) => `,column_${at}_of_a_wide_answer`).join('');
  const rows = [MARKS, '[1] a--b', 'Αθήνα ΐ ς', '東京 Ж', 'long '.repeat(30), ...Array(60).fill('more')];
  writeFileSync(join(dir, 'answers/q1.csv'), `title${wide}\n${rows.map((row) => row + wide).join('\n')}\n`);
  expect((await bench(['report', dir, '--format', 'tex', '--out', join(dir, 'paper')])).exitCode).toBe(0);

  const cwd = join(dir, 'paper');
  const { stdout: log } = await execa(engine, ['-interaction=nonstopmode', '-halt-on-error', 'report'], {
    cwd,
  });
  expect(log).not.toMatch(/Overfull \\hbox \(\d\d+/);
  const text = (await execa('pdftotext', ['-raw', 'report.pdf', '-'], { cwd })).stdout.normalize('NFKC');
  for (const part of [MARKS, '[1] a--b', 'Αθήνα', 'ερώτημα 2_%&', 'column_11_of_a_wide_answer'])
    expect(text.replace(/\s/g, '')).toContain(part.replace(/\s/g, ''));
});
