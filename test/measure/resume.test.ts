import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { redactAll } from '../../src/base/secrets.js';
import { apply } from '../../src/measure/transitions/apply.js';
import type { JournalEvent } from '../../src/measure/transitions/events.js';
import { unrecordedEvents } from '../../src/measure/run-folder/recover.js';
import { fingerprintOf } from '../../src/measure/prepare/fingerprint.js';
import { chosenSuite } from '../../src/measure/prepare/suites.js';
import { initialState, type RunState } from '../../src/measure/state.js';
import { readRun } from '../../src/results/store.js';
import { measure } from '../../src/measure/loop.js';
import { Journal } from '../../src/measure/journal.js';
import { fixedPolicy } from '../../src/measure/policy/fixed.js';
import { checkImports, resumedState } from '../../src/measure/run-folder/resume.js';
import { settingDigests } from '../../src/measure/run-folder/settings.js';
import { sparkDefaults } from '../../src/toolchain/defaults.js';
import { readSparkEnv } from '../../src/toolchain/spark-env.js';
import { scratch, testContext } from '../support/bench.js';
import { makeRun } from '../support/runs.js';
import { ADAPTIVE, measureScripted, scriptedState, type Script } from '../support/scripted.js';

const cells = [{ name: 'q1 a' }, { name: 'q1 b' }, { name: 'q2 a', sink: 'discard' as const }];
const script: Script =
  () =>
  ({ cell, pass }) => ({ seconds: (cell === 'q1 b' ? 1.4 : 1) + pass / 100 });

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
    compareFirst: async () => [],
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

describe("Spark's configuration", () => {
  const DEFAULTS = 'spark.sql.shuffle.partitions 8\nspark.my.password InventedOne\n';
  const FILES = { 'spark-defaults.conf': DEFAULTS, 'spark-env.sh': 'SPARK_LOG_DIR=/logs/$RANDOM\n' };
  const defaults = (text: string) => ({ 'spark-defaults.conf': text });

  /** Each has a SPARK_CONF_DIR of its own. */
  async function runWith(files: Record<string, string> = {}) {
    vi.stubEnv('SPARK_CONF_DIR', scratch({ ...FILES, ...files }));
    const spark = { sparkEnv: await readSparkEnv(undefined) };
    const settings = await settingDigests([spark], 'salt');
    return makeRun([], {
      environment: { conf: redactAll(await sparkDefaults(spark)) },
      resume: { cwd: '', fingerprint: '', args: [], flags: {}, settings },
    });
  }

  afterEach(() => void vi.unstubAllEnvs());

  const CHANGES = [
    ['spark.sql.ansi.enabled was added', defaults(`${DEFAULTS}spark.sql.ansi.enabled false`)],
    ['spark.my.password was removed', defaults('spark.sql.shuffle.partitions 8')],
    ['spark.sql.shuffle.partitions was changed', defaults(DEFAULTS.replace('8', '9'))],
  ] as const;

  test.each([
    ...CHANGES,
    ['spark.my.password was changed', defaults(DEFAULTS.replace('One', 'Two'))],
    ['spark-env.sh was changed', { 'spark-env.sh': 'SPARK_LOCAL_DIRS=/fast' }],
  ])('refuses a resume when %s', async (change, files) => {
    const [stored, fresh] = [await runWith(), await runWith(files)];
    expect(() => resumedState('run', stored, fresh, [])).toThrow(new RegExp(`differs: ${change}$`));
    expect(JSON.stringify([stored, fresh])).not.toContain('Invented');
  });

  test('may move, and have other comments and another order', async () => {
    const stored = await runWith();
    const fresh = await runWith({
      ...defaults('# mine\nspark.my.password=InventedOne\nspark.sql.shuffle.partitions=8'),
      'spark-env.sh': `# mine\n\n${FILES['spark-env.sh']}`,
    });
    expect(() => resumedState('run', stored, fresh, [])).not.toThrow();
  });

  test.each(CHANGES)('of a run with no digests resumes, until %s', async (change, files) => {
    const stored = await runWith();
    delete stored.resume!.settings;
    const [same, other] = [await runWith(), await runWith(files)];
    expect(() => resumedState('run', stored, same, [])).not.toThrow();
    expect(() => resumedState('run', stored, other, [])).toThrow(change);
  });
});
