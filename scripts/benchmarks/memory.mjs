import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { makeTable, tableToIPC } from 'apache-arrow';
import { packagePath } from '../../dist/base/paths.js';
import { bench } from './timing.mjs';

const ROWS = 1_000_000;

const megabytes = (what, { megabytes: value }, atMost) => ({ what, value, unit: ' MB', atMost });

/** A run folder whose one answer has a float and 29 whole numbers in each row. */
function storeRun(dir, idAt, floatOf) {
  const ids = Array.from({ length: ROWS }, (_, at) => idAt(at));
  const columns = { x: Float64Array.from(ids, floatOf) };
  for (let column = 0; column < 29; column++)
    columns[`c${column}`] = BigInt64Array.from(ids, (id) => BigInt(id + column));
  const run = JSON.parse(readFileSync(packagePath('test/fixtures/format-1/run/results.json'), 'utf8'));
  run.cells = [
    { ...run.cells[0], plan: undefined, answer: { rows: ROWS, digest: dir, arrow: 'answer.arrow' } },
  ];
  run.queries[0].ordered = false;
  mkdirSync(dir);
  writeFileSync(`${dir}/answer.arrow`, tableToIPC(makeTable(columns), 'file'));
  writeFileSync(`${dir}/results.json`, JSON.stringify(run));
}

export async function* memory() {
  const fields = Array.from({ length: 3000 }, (_, at) => at);
  const lines = [fields.map((at) => `c${at}`), fields, fields.map((at) => at + 1)];
  writeFileSync('wide.csv', lines.map((line) => `${line.join()}\n`).join(''));
  yield megabytes(
    'checking a CSV of 3,000 columns',
    await bench('data', 'describe', '--table', 't=wide.csv'),
    400,
  );

  storeRun(
    'divided',
    (at) => at,
    (id) => id / 7,
  );
  const orders = { 'in one order': (at) => at, shuffled: (at) => (at * 7919) % ROWS };
  for (const [order, idAt] of Object.entries(orders)) {
    storeRun(order, idAt, (id) => id * (1 / 7));
    const compared = await bench('compare', 'divided', order, '--json');
    if (JSON.parse(compared.stdout).cells[0].answerChanged !== false)
      throw new Error('the answers did not match');
    yield megabytes(`comparing a million rows of 30 columns, ${order}`, compared, 1500);
    yield { what: 'its time', value: compared.seconds, unit: ' s', atMost: 30 };
  }
}
