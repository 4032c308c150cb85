// Two SQL files, from the command to its exit, over their smoke run.
import { writeFileSync } from 'node:fs';
import process from 'node:process';
import { execa } from 'execa';
import { MAIN, ratio } from './timing.mjs';

/** A quick and a slow way to one answer, over `rows` rows. */
const PAIRS = {
  window: [
    (rows) => `SELECT id % 1000 AS k, max(id) AS top FROM range(${rows}) GROUP BY 1`,
    (rows) =>
      `SELECT k, id AS top FROM (SELECT id, id % 1000 AS k, max(id) OVER (PARTITION BY id % 1000) AS most FROM range(${rows})) WHERE id = most`,
  ],
  regexp: [
    (rows) => `SELECT count(*) AS n FROM range(${rows}) WHERE id % 10 = 7`,
    (rows) =>
      `SELECT count(*) AS n FROM range(${rows}) WHERE regexp_extract(string(id), '^(\\\\d*?)(\\\\d)$', 2) = '7'`,
  ],
  join: [
    (rows) => `SELECT sum(id) AS total FROM range(${rows}) WHERE id % 3 = 0`,
    (rows) => `SELECT sum(a.id) AS total FROM range(${rows}) a JOIN range(${rows}) b ON a.id = 3 * b.id`,
  ],
};
const ROWS = 3_000_000;

async function timed(exitCode, ...flags) {
  const words = [MAIN, 'run', 'quick.sql', 'slow.sql', '--json', ...flags];
  const result = await execa(process.execPath, words, { reject: false });
  if (result.exitCode !== exitCode) throw new Error(`the exit code was ${result.exitCode}: ${result.stderr}`);
  return { seconds: result.durationMs / 1000, run: JSON.parse(result.stdout) };
}

async function* eachPair(extraRows, exitCode) {
  for (const [at, [name, [quick, slow]]] of Object.entries(PAIRS).entries()) {
    writeFileSync('quick.sql', quick(ROWS));
    writeFileSync('slow.sql', slow(ROWS + extraRows));
    // The first run in a home also asks Spark for its settings, and builds the fence.
    if (at === 0) await timed(exitCode, '--smoke');
    const smoke = await timed(exitCode, '--smoke');
    yield { name, smoke: smoke.seconds, ...(await timed(exitCode)) };
  }
}

export async function* wide() {
  for await (const { name, smoke, seconds, run } of eachPair(0, 0)) {
    const { verdict, ratio: gap } = run.cells.find(({ versus }) => versus).versus;
    if (verdict !== 'slower' || gap < 3) throw new Error(`${name} is ${verdict}, at ${gap}x`);
    yield ratio(`${name}, ${gap.toFixed(1)}x apart, to a verdict / the smoke run`, seconds, smoke, {
      atMost: 3,
    });
  }
}

export async function* wrong() {
  for await (const { name, smoke, seconds } of eachPair(10, 1))
    yield ratio(`${name}, with a wrong answer, to the exit / the smoke run`, seconds, smoke, { atMost: 1.4 });
}
