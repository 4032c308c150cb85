import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { packagePath } from '../../src/base/paths.js';
import { bench, resultsIn, scratch } from '../support/bench.js';

async function run(...flags: string[]) {
  const dir = join(scratch(), 'run');
  const one = ['--query', 'q5', '--variant', 'sql-csv', '--trials', '1', '--warmups', '0', '--samples', '1'];
  const { exitCode, stderr } = await bench(['run', 'part1', ...one, ...flags, '--out', dir]);
  expect(exitCode, String(stderr)).toBe(0);
  return { dir, ...resultsIn(dir) };
}

test('a scale axis has its own data, answers and lines, and --max-time ends --precision', async () => {
  const { dir, cells, datasets, method, warnings } = await run(
    '--vary',
    'scale=0.001,0.01',
    '--precision',
    '1%',
    '--max-time',
    '1s',
  );
  const read = cells.map(({ samples }) => samples[0]!.metrics!.inputBytes);
  expect(read).toEqual(cells.map(({ dataset }) => datasets[dataset]!.movies!.csvBytes));
  expect(read[1]).toBeGreaterThan(read[0]!);
  expect(readdirSync(join(dir, 'answers'))).toEqual(['arrow', 'q5.scale=0.001.csv', 'q5.scale=0.01.csv']);
  expect(readFileSync(join(dir, 'charts/q5.vl.json'), 'utf8')).toContain('"line"');
  expect([method.trials, warnings]).toEqual([1, [expect.stringContaining('was not reached')]]);
});

test('--precision adds trials until the interval is narrow enough, and no longer', async () => {
  const { cells, method, warnings } = await run('--scale', '0.001', '--precision', '100000%');
  expect([method.trials, cells[0]!.samples.length, warnings]).toEqual([3, 3, []]);
});

test('queries that reach one scale by different routes each keep their tables', async () => {
  const cwd = scratch({
    'movies.sql': 'SELECT count(*) FROM movies',
    'genres.sql': 'SELECT count(*) FROM movie_genres',
    'suite.yaml': stringify({
      ...parse(readFileSync(packagePath('queries/part1/suite.yaml'), 'utf8')),
      generator: packagePath('datasets/movies'),
      imports: [],
      queries: {
        plain: { variants: { sql: { sql: 'movies.sql', format: 'csv' } } },
        varied: { vary: { scale: [0.1] }, variants: { sql: { sql: 'genres.sql', format: 'csv' } } },
      },
    }),
  });
  const { exitCode, stdout, stderr } = await bench(['run', 'suite.yaml', '--smoke', '--json'], { cwd });
  expect(exitCode, stderr).toBe(0);
  expect(Object.keys(JSON.parse(stdout).datasets['scale-0.1'])).toEqual(['movies', 'movie_genres']);
});
