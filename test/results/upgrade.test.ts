import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { readRun } from '../../src/results/store.js';
import { scratch } from '../support/bench.js';

const fixture = (name: string) => packagePath('test/fixtures/format-1', name);
const stored = (name: string) => JSON.parse(readFileSync(join(fixture(name), 'results.json'), 'utf8'));
const read = (json: unknown) => readRun(scratch({ 'results.json': JSON.stringify(json) }));

test('the warnings and the failure that 28338cd stored as words get their facts', async () => {
  const run = await readRun(fixture('run-28338cd'));
  expect(run.typedWarnings).toEqual(
    ['refunds', 'large', 'most'].map((name, at) => ({
      kind: 'empty-answer',
      name,
      message: run.warnings[at],
    })),
  );
  expect(run.cells[1]!.problem).toMatchObject({
    place: 'typo.sql, line 2',
    cause: expect.stringMatching(/^\[UNRESOLVED_COLUMN/),
  });
  expect(renderTable(run, { colour: false, width: 200 })).toContain(
    'note: the answers of refunds, large and most are empty or hold only nulls',
  );
});

test.each([
  ['failed', 'my jobs/q.py: KeyError: a.py: 1', { place: 'my jobs/q.py', cause: 'KeyError: a.py: 1' }],
  ['failed', 'OSError: q.py: gone', { cause: 'OSError: q.py: gone' }],
  ['wrong-answer', 'q.sql: differs', {}],
])('a cell that is %s with "%s", on either side of --against', async (status, message, facts) => {
  const json = stored('run');
  Object.assign(json.cells[0], { status, problem: { message } });
  const run = await read({ ...json, against: { ref: 'main', commit: 'c', cells: json.cells } });
  for (const { cells } of [run, run.against!]) expect(cells[0]!.problem).toEqual({ message, ...facts });
});

test('a scan that 28338cd stored gets its reader', async () => {
  const { cells } = await readRun(fixture('run-28338cd'));
  expect(cells[0]!.profile!.scans).toMatchObject([{ name: 'Scan csv of orders', reader: 'Scan csv' }]);
});

test("a stored warning of the machine's speed is known for one", async () => {
  const message = "the machine's speed changed during the run: its trials took 58 and 712 s.";
  const run = await read({ ...stored('run'), warnings: ['another', message] });
  expect(run.typedWarnings).toEqual([{ kind: 'disturbed', message }]);
});

test('a run that did not keep its time took as long as its applications', async () => {
  const applications = [3, 4.5].map((seconds, at) => ({ id: `00${at}`, seconds }));
  expect((await read({ ...stored('run'), applications })).measuredSeconds).toBe(7.5);
  expect((await read({ ...stored('run'), applications, measuredSeconds: 5 })).measuredSeconds).toBe(5);
});

test('a secret that a run stored is not read', async () => {
  const json = stored('run');
  json.queries[0].variants[0].variables = { password: 'hunter2-of-old' };
  expect(JSON.stringify(await read(json))).not.toContain('hunter2-of-old');
});

test("the words of a run in today's form are not read", async () => {
  const json = { ...stored('run-28338cd'), typedWarnings: [] };
  json.cells[1].problem = { message: 'q.sql: it broke', cause: 'q.sql: it broke' };
  for (const { profile } of json.cells) if (profile) profile.scans[0].reader = 'another';
  expect(await read(json)).toEqual(json);
});
