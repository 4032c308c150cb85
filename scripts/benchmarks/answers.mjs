import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { replayLog } from '../../dist/eventlog/read.js';
import { scopeOf } from '../../dist/eventlog/scope.js';
import { bench } from './timing.mjs';

const ROWS = 5_000_000;

/** Shaped like a rating with its film's title. */
const QUERY = `SELECT id % 270000 AS user, id % 45000 AS movie, (id % 10) / 2 AS rating,
  concat('The Film of ', id % 45000) AS title, timestamp_seconds(1e9 + id) AS at FROM range(${ROWS})`;

export async function* answers() {
  writeFileSync('large.sql', QUERY);
  const { stdout } = await bench(
    'run',
    'large.sql',
    '--sink',
    'discard',
    '--smoke',
    '--out',
    'large',
    '--json',
  );
  const logs = join('large/eventlogs', JSON.parse(stdout).applications[0].id);
  const name = readdirSync(logs).find((one) => !one.startsWith('.'));
  const { runMs } = scopeOf(await replayLog(join(logs, name)), 'step-0-answer').metrics;
  yield {
    what: 'digesting a large answer, thousands of rows for each second of a task',
    value: ROWS / runMs,
    unit: 'k',
    atLeast: 410,
  };
}
