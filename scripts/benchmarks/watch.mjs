import { renameSync, writeFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { execa } from 'execa';
import { bench, interleaved, MAIN, ratio } from './timing.mjs';

const SAVES = 3;

const fast = (rows) => `SELECT id % 100 AS k, max(id) AS top FROM range(${rows}) GROUP BY 1`;
/** The same answer, by a sort. `edit` changes its generated code, as a real edit would. */
const slow = (rows, edit) => `SELECT k, id AS top FROM (
  SELECT id % 100 AS k, id, rank() OVER (PARTITION BY id % 100 ORDER BY id + ${edit} DESC) AS place,
    count(*) OVER (PARTITION BY id % 100) AS n FROM range(${rows})) WHERE place = 1 AND n > ${edit}`;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function* watch() {
  const rows = 1_000_000;
  const files = ['fast.sql', 'slow.sql'];
  writeFileSync('fast.sql', fast(rows));
  writeFileSync('slow.sql', slow(rows, 0));
  // The first run in a home also builds the fence.
  await bench('run', ...files, '--smoke');
  const [smoke] = await interleaved(3, () => bench('run', ...files, '--smoke'));

  const watching = execa(process.execPath, [MAIN, 'run', ...files, '--watch'], { all: true, reject: false });
  const lines = watching.iterable({ from: 'all' })[Symbol.asyncIterator]();
  /** When a line matched, in seconds. */
  async function until(wanted, unwanted) {
    for (let line; !(line = await lines.next()).done;) {
      if (wanted.test(line.value)) return performance.now() / 1000;
      if (unwanted?.test(line.value)) break;
    }
    throw new Error(`bench run --watch gave no line that matches ${wanted}`);
  }
  const WAITING = /^Waiting for a save/;
  const [toAnswers, toVerdict] = [[], []];
  try {
    for (let edit = 1; edit <= SAVES; edit++) {
      await until(WAITING);
      writeFileSync('slow.tmp', slow(rows, edit));
      renameSync('slow.tmp', 'slow.sql');
      const saved = performance.now() / 1000;
      toAnswers.push((await until(/first answers: 2 variants agree/, WAITING)) - saved);
      toVerdict.push((await until(/x slower/, /inconclusive/)) - saved);
    }
  } finally {
    watching.kill('SIGINT');
    await lines.return();
    await watching;
  }
  yield ratio('--watch, from a save to "agree" / the smoke run', median(toAnswers), smoke, { atMost: 0.3 });
  yield ratio('--watch, from a save to a verdict / the smoke run', median(toVerdict), smoke, { atMost: 1.5 });
}
