import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { apply } from '../../src/measure/journal/apply.js';
import type { JournalEvent } from '../../src/measure/journal/events.js';
import { unrecordedEvents } from '../../src/measure/journal/recover.js';
import { fingerprintOf } from '../../src/measure/prepare/fingerprint.js';
import { chosenSuite } from '../../src/measure/prepare/suites.js';
import { initialState, type RunState } from '../../src/measure/state.js';
import { readRun } from '../../src/results/store.js';
import { measure } from '../../src/measure/loop.js';
import { Journal } from '../../src/measure/journal/journal.js';
import { fixedPolicy } from '../../src/measure/policy/fixed.js';
import { checkImports } from '../../src/measure/journal/resume.js';
import { scratch, testContext } from '../support/bench.js';
import { makeRun } from '../support/runs.js';
import { ADAPTIVE, measureScripted, scriptedState, type Script } from '../support/scripted.js';

const cells = [{ name: 'q1 a' }, { name: 'q1 b' }, { name: 'q2 a', sink: 'discard' as const }];
const script: Script =
  () =>
  ({ cell, pass }) => ({ seconds: (cell === 'q1 b' ? 3 : 1) + pass / 100 });

function frozen<T>(value: T): T {
  if (typeof value === 'object' && value && !Object.isFrozen(value))
    Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

describe.each([
  ['fixed', { trials: 3, warmups: 1, samples: 2 }],
  ['adaptive', ADAPTIVE],
])('a %s run', (_, method) => {
  test('is the replay of its events, and no event changes an earlier state', async () => {
    const events: JournalEvent[] = [];
    const { state } = await measureScripted(scriptedState(cells, method), script, {
      onEvent: (event) => events.push(event),
    });
    expect(
      events.reduce((before, event) => apply(frozen(before), frozen(event)), scriptedState(cells, method)),
    ).toEqual(state);
  });

  test('that is interrupted at any execution resumes, with nothing lost and nothing counted twice', async () => {
    const whole = await measureScripted(scriptedState(cells, method), script);
    const executions = whole.driver.applications.flatMap(({ steps }) => steps).length;
    expect(executions).toBeGreaterThan(20);
    for (let stop = 0; stop < executions; stop++) {
      const controller = new AbortController();
      let count = 0;
      let saved!: RunState;
      const interrupting: Script = (opening) => (step) => {
        if (count++ === stop) controller.abort();
        return script(opening)(step);
      };
      const options = {
        context: { signal: controller.signal },
        onSave: (state: RunState) => (saved = state),
      };
      await expect(measureScripted(scriptedState(cells, method), interrupting, options)).rejects.toThrow(
        'aborted',
      );
      expect([saved.run.status, saved.open]).toEqual(['partial', []]);

      const stored = JSON.parse(JSON.stringify(saved.run));
      const { run } = await measureScripted(initialState(stored, [...saved.cells.values()]), script);
      expect([run.status, run.method.trials, run.cells[1].versus?.verdict]).toEqual([
        'complete',
        3,
        'slower',
      ]);
      run.cells.forEach(({ status, samples }, at) => {
        const names = samples.map(({ trial, pass, seconds }) => `${trial}.${pass} ${seconds}`);
        const kept = saved.run.cells[at].samples.map(
          ({ trial, pass, seconds }) => `${trial}.${pass} ${seconds}`,
        );
        expect([status, names.slice(0, kept.length)]).toEqual(['ok', kept]);
        expect(new Set(names).size).toBe(names.length);
        expect(names.length).toBeGreaterThanOrEqual(6);
      });
    }
  });
});

test('Spark that keeps ending before any execution stops the run', async () => {
  const dead = {
    alive: false,
    async *run() {},
    close: async () => ({ seconds: 1, executions: new Map(), droppedEvents: true }),
  };
  const nothing = async () => {};
  const journal = new Journal(scriptedState(cells, { trials: 1 }));
  const parts = {
    policy: fixedPolicy(60),
    check: nothing,
    save: nothing,
    logOf: String,
    now: () => 0,
    context: testContext(),
  };
  await expect(measure({ journal, driver: { open: async () => dead }, ...parts })).rejects.toThrow(
    'keeps ending',
  );
});

describe('a partial run of format 1, whose bench was killed', () => {
  const dir = packagePath('test/fixtures/format-1/partial');

  test("still has its suite's fingerprint", async () => {
    const { resume } = await readRun(dir);
    const suite = await chosenSuite([packagePath('test/fixtures/format-1/suite/suite.yaml')], resume!.flags);
    expect(await fingerprintOf(suite)).toBe(resume!.fingerprint);
  });

  test('gives back the executions that results.json lacks', async () => {
    const finished = readFileSync(join(dir, 'jobs/002-trial-2/outcome.jsonl'), 'utf8').match(
      /(?<="seconds": )[\d.]+/g,
    )!;
    const events = await unrecordedEvents(dir, await readRun(dir));
    expect(events[0]).toMatchObject({ type: 'opened', application: '002-trial-2', trial: 2 });
    const executions = events.flatMap((event) => (event.type === 'executed' ? event.execution : []));
    expect(executions).toMatchObject(finished.map((seconds) => ({ seconds: Number(seconds) })));
  });
});

test('a change to any file that a variant was seen to import is noticed', async () => {
  const dir = scratch({ 'elsewhere/loaded.py': 'X = 1' });
  const digest = createHash('sha256').update('X = 1').digest('hex').slice(0, 16);
  const resume = {
    cwd: dir,
    fingerprint: '',
    args: [],
    flags: {},
    imported: { '../elsewhere/loaded.py': digest },
  };
  const state = initialState(makeRun([], { resume }), [], join(dir, 'suite'));
  await checkImports('run', state);
  writeFileSync(join(dir, 'elsewhere/loaded.py'), 'X = 2');
  await expect(checkImports('run', state)).rejects.toThrow('loaded.py, which a variant imports, has changed');
});
