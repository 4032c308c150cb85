import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Cell, Run } from '../../src/results/types.js';
import { makeCell, makeRun, saveRun, type CellOptions } from '../support/runs.js';

export const TAG = '<img src=x onerror=alert(1)>';

const plan = (join: string, exchange: string[], format: string) =>
  [
    'HashAggregate(keys=[movie_id], functions=[avg(rating)])',
    `  ${join} [movie_id], [id], Inner`,
    ...exchange,
    `    Scan ${format} [movie_id,rating] PushedFilters: [IsNotNull(movie_id)]`,
  ].join('\n');

const FILES = {
  'answers/q1.csv': `title,change\n=1+1,-2.5\n${TAG},3\n"Αθήνα, 2004",\n${'more,1\n'.repeat(9)}`,
  'plans/parquet.txt': plan('BroadcastHashJoin', [], 'parquet'),
  'plans/csv.txt': plan('SortMergeJoin', ['    Exchange hashpartitioning(movie_id, 200)'], 'csv'),
};

/** Three trials of two samples around `seconds`, with all that an event log adds. */
function measured(seconds: number, options: CellOptions): Cell {
  const ms = seconds * 1000;
  const cell = makeCell({
    seconds: [0.96, 1, 1.05].map((drift) => [seconds * drift, seconds * drift * 1.02]),
    answer: { rows: 12, digest: 'agreed', file: 'answers/q1.csv' },
    stages: [
      { id: 1, name: 'collect at job.py:9', startMs: ms * 0.15, endMs: ms * 0.7, tasks: 4 },
      { id: 2, name: 'collect at job.py:9', startMs: ms * 0.73, endMs: ms * 0.98, tasks: 2 },
    ],
    ...options,
  });
  for (const sample of cell.samples) {
    const total = sample.seconds * 10;
    sample.split = { beforeMs: total * 15, jobsMs: total * 80, betweenMs: total * 3, afterMs: total * 2 };
  }
  return cell;
}

/** An invented run with a little of everything, and hostile text wherever users' text goes. */
export function fixtureRun(): Run {
  const unmeasured = { query: 'q2', seconds: [], answer: undefined };
  const run = makeRun(
    [
      measured(24, {
        variant: TAG,
        findings: [{ kind: 'skew', message: 'One task took 20 s.', remedy: 'Salt the key.' }],
      }),
      measured(1.2, {
        variant: 'sql-csv',
        plan: 'plans/csv.txt',
        joins: ['SortMergeJoin'],
        metrics: { inputBytes: 71e6 },
      }),
      measured(0.2, { variant: 'sql-parquet', plan: 'plans/parquet.txt', joins: ['BroadcastHashJoin'] }),
      makeCell({ query: 'q2', variant: 'Ελληνικά-Привет', seconds: [2, 2.1, 1.9] }),
      makeCell({ ...unmeasured, variant: '=slow', status: 'timeout' }),
      makeCell({
        ...unmeasured,
        variant: 'broken',
        status: 'failed',
        problem: {
          message: `NameError: ${TAG}`,
          details: ['q2.py, line 4: x = y'],
          remedy: 'Correct q2.py.',
          log: 'logs/1.log',
        },
      }),
    ],
    {
      title: `</title>${TAG}`,
      command: ['bench', 'run', 'shop', '--param', "title=It's here"],
      datasets: {
        'scale-0.1': {
          ratings: {
            rows: 2_600_000,
            digest: 'd',
            synthetic: true,
            csvBytes: 71e6,
            parquetBytes: 9e6,
            convertSeconds: 4.2,
          },
        },
      },
    },
  );
  run.queries[0]!.variants[0]!.source = '</pre><script>document.body.remove()</script>';
  return run;
}

export function saveFixture(dir: string, run = fixtureRun()): string {
  for (const [name, content] of Object.entries(FILES)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return saveRun(dir, run);
}
