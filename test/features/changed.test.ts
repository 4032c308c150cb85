import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commitAll, edit } from '../measure/identical/repository.js';
import { bench, scratch } from '../support/bench.js';

const reading = (file: string) => `from pathlib import Path
def run(tables, params):
    return [(len((Path(__file__).parent / "${file}").read_text()),)]
`;
const queries = {
  sql: { variants: { v: { sql: 'one.sql' } } },
  kept: { variants: { v: { rdd: 'kept.py' } } },
  edited: { variants: { v: { rdd: 'edited.py' } } },
};

test('--changed times only the cell that opens a changed file', async () => {
  const top = await commitAll(
    scratch({
      'suite.yaml': JSON.stringify({ version: 1, name: 's', queries }),
      'one.sql': 'SELECT sum(id) FROM range(10)',
      'kept.py': reading('kept.txt'),
      'edited.py': reading('edited.txt'),
      'kept.txt': 'a',
      'edited.txt': 'a',
      'README.md': 'Old',
    }),
  );
  edit(top, { 'edited.txt': 'b', 'README.md': 'New' });
  const flags = '--against HEAD --changed --smoke --gate --json --markdown gate.md'.split(' ');
  const { exitCode, stdout, stderr } = await bench(['run', 'suite.yaml', ...flags], { cwd: top });
  expect(exitCode, String(stderr)).toBe(0);
  const { cells, comparison } = JSON.parse(String(stdout));
  expect(cells).toMatchObject([
    { status: 'ok', samples: [] },
    { status: 'ok', samples: [] },
    { status: 'ok', samples: [{ trial: 1 }] },
  ]);
  expect(comparison.cells).toMatchObject([
    { identical: true, ratio: null },
    { identical: true, ratio: null },
    { identical: false, measuredBecause: 'it uses edited.txt, which changed', answerChanged: false },
  ]);
  expect(readFileSync(join(top, 'gate.md'), 'utf8')).toContain('2 cells were identical, and so not timed');
});
