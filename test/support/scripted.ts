// Runs the product's own loop, policies and checks against a driver that executes nothing, on a clock of its own.
import type { Context } from '../../src/base/context.js';
import { withFigures } from '../../src/compare/derived.js';
import type { Step } from '../../src/driver/messages.js';
import type { Application, RunDriver, Execution, Opening } from '../../src/driver/types.js';
import type { WorkerWorkload } from '../../src/driver/workloads.js';
import { checkAnswers, concludeAnswers } from '../../src/measure/check/answers.js';
import { compareFirstAnswers } from '../../src/measure/check/first.js';
import type { SampleEvidence } from '../../src/eventlog/sample.js';
import type { JournalEvent } from '../../src/measure/transitions/events.js';
import { screenCells } from '../../src/measure/identical/screen.js';
import type { Sight } from '../../src/measure/identical/sight.js';
import { Journal } from '../../src/measure/journal.js';
import { measure } from '../../src/measure/loop.js';
import { adaptiveRunPolicy, type AdaptiveOptions } from '../../src/measure/policy/adaptive/stopping.js';
import { fixedPolicy } from '../../src/measure/policy/fixed.js';
import type { Policy } from '../../src/measure/policy/types.js';
import { newRecord, readyCell } from '../../src/measure/prepare/cell.js';
import { initialState, type RunState } from '../../src/measure/state.js';
import type { Method } from '../../src/results/types.js';
import type { PlannedCell } from '../../src/suite/matrix/cells.js';
import { newQuery, newVariant } from '../../src/suite/model/defaults.js';
import type { Sink, Variant } from '../../src/suite/model/types.js';
import { makeRun } from './runs.js';

export const OLDER = ' (--against)';
export const ADAPTIVE = { adaptive: true, trials: 0, warmups: 0, samples: 0 };

/** A variant with no tables, for a driver to execute. */
export const workloadOf = (kind: WorkerWorkload['kind'], source: string): WorkerWorkload => ({
  ...{ kind, source, file: 'variant', imports: [], dataset: 'none', tables: [], format: 'csv' },
  ...{ inferSchema: false, params: {}, conf: {}, varied: [], hints: {}, sink: 'collect', trees: null },
  ...{ statements: kind === 'sql' ? [{ text: source, line: 1 }] : [], function: null, package: null },
  rules: { ordered: false, orderedBy: [], ignore: [], anyListOrder: [], byName: false },
});

export interface CellScript {
  /** A query and a variant, such as "q1 sql". */
  name: string;
  kind?: Variant['kind'];
  sink?: Sink;
  /** A start-up setting, which gives it an application of its own. */
  memory?: string;
  /** Its source differs from that at the commit of --against. */
  changed?: boolean;
}

/** What becomes of one execution: its time, or a way to go wrong. */
export type Result =
  | {
      seconds: number;
      compileSeconds?: number;
      digest?: string;
      rows?: number;
      plan?: string;
      writes?: 'outside';
      staged?: boolean;
    }
  | { lane: string }
  | 'failed'
  | 'timeout'
  | 'crash';

/** Called as each application opens. What it returns decides that application's executions. */
export type Script = (opening: Opening) => (step: Step) => Result;

const START_SECONDS = 8;
const OVERHEAD_SECONDS = 0.03;

export class ScriptedDriver implements RunDriver {
  seconds = 0;
  readonly applications: { opening: Opening; steps: Step[] }[] = [];
  mostAlive = 0;
  private living = 0;

  constructor(private readonly script: Script) {}

  async open(opening: Opening, signal: AbortSignal): Promise<Application> {
    const resultOf = this.script(opening);
    const whole = Object.values(opening.workloads).some(({ kind }) => kind === 'submit');
    const executed: Step[] = [];
    const dropped = new Set<string>();
    const plans = new Map<number, SampleEvidence>();
    const openedAt = this.seconds;
    const spend = (seconds: number) => (this.seconds += seconds);
    let count = 0;
    spend(START_SECONDS);
    this.applications.push({ opening, steps: executed });
    this.mostAlive = Math.max(this.mostAlive, ++this.living);
    const application = {
      alive: true,
      async *run(steps: Step[], onStart?: (step: Step) => void): AsyncIterable<Execution> {
        for (const step of steps) {
          const index = count++;
          if (dropped.has(step.cell) || !application.alive) continue;
          onStart?.(step);
          const result = resultOf(step);
          if (signal.aborted || result === 'crash' || whole) application.alive = false;
          if (signal.aborted) return;
          executed.push(step);
          if (typeof result === 'string') {
            dropped.add(step.cell);
            if (result === 'timeout') spend(step.limitSeconds ?? 0);
            yield result === 'timeout'
              ? { index, step, status: result }
              : { index, step, status: 'failed', problem: { message: result } };
            continue;
          }
          if ('lane' in result) {
            dropped.add(step.cell);
            yield { index, step, status: 'failed', problem: { message: 'misplaced' }, lane: result.lane };
            continue;
          }
          const { seconds, compileSeconds, digest = 'same', writes: where } = result;
          spend(seconds + OVERHEAD_SECONDS);
          if (step.screens) plans.set(index, { plan: result.plan ?? 'same' } as SampleEvidence);
          const answer = step.take && { rows: result.rows ?? 1, digest };
          yield {
            index,
            step,
            status: 'finished',
            startMs: 0,
            seconds,
            compileSeconds,
            answer,
            writes: where && { where, staged: false },
          };
        }
      },
      inspect: async () => plans,
      close: async () => {
        application.alive = false;
        this.living--;
        return { seconds: this.seconds - openedAt, executions: new Map(), droppedEvents: false };
      },
    };
    return application;
  }
}

function plan(
  { name, kind = 'sql', sink = 'collect', memory, changed }: CellScript,
  against: boolean,
): PlannedCell {
  const [query, id] = name.split(' ');
  const variant = newVariant({ id, kind, file: `${name}.sql`, source: changed && !against ? 'new' : 'old' });
  const conf: Record<string, string> = memory ? { 'spark.driver.memory': memory } : {};
  return {
    query: { ...newQuery(query), sink },
    variant,
    config: {},
    format: 'csv',
    sink,
    params: {},
    conf,
    hints: {},
  };
}

/** A run that has measured nothing yet. */
export function scriptedState(scripts: CellScript[], method: Partial<Method>, withAgainst = false): RunState {
  const runtime = { spark: { home: 'spark' }, target: { shared: false }, conf: {} } as any;
  const side = (against: boolean) => {
    const planned = scripts.map((script) => plan(script, against));
    const surroundings = {
      against,
      imports: [],
      dataset: 'files',
      runtime,
      settings: { known: [], startup: [] },
    };
    const run = makeRun(
      planned.map((cell) => newRecord(cell, 'files', method)),
      { status: 'partial', method },
    );
    run.queries.flatMap(({ id, variants }) =>
      variants.map((variant) => {
        const { kind, source } = planned.find(
          (one) => one.query.id === id && one.variant.id === variant.id,
        )!.variant;
        return Object.assign(variant, { kind, source });
      }),
    );
    return { run, cells: planned.map((cell, at) => readyCell(cell, { ...surroundings, at })) };
  };
  const today = side(false);
  if (!withAgainst) return initialState(today.run, today.cells);
  const older = side(true);
  const against = { ref: 'main', commit: 'abcdef0123', cells: older.run.cells, queries: older.run.queries };
  return initialState({ ...today.run, against }, [...today.cells, ...older.cells]);
}

/** For --changed, where only the sources of cells can differ. */
export const SOURCES_ONLY: Sight = {
  doubtOf: async ([older, today]) =>
    older.planned.variant.source === today.planned.variant.source ? undefined : 'its source changed',
  watching: (work) => work(async () => undefined),
};

export interface ScriptedOptions extends Partial<AdaptiveOptions> {
  policy?: Policy;
  /** With --changed. */
  sight?: Sight;
  context?: Partial<Context>;
  /** Also does the checks that end a run. */
  concludes?: boolean;
  onEvent?: (event: JournalEvent, state: RunState) => void;
  onSave?: (state: RunState) => unknown;
}

/** Measures from `state` to the end. */
export async function measureScripted(state: RunState, script: Script, options: ScriptedOptions = {}) {
  const { maxSeconds = 1800, given = 'maxSeconds' in options, threshold = 0.1, together = 1 } = options;
  const driver = new ScriptedDriver(script);
  const journal = new Journal(state, (event) => options.onEvent?.(event, journal.state));
  const context = {
    signal: new AbortController().signal,
    progress() {},
    note() {},
    warn() {},
    ...options.context,
  };
  const checking = { dir: 'nowhere', journal, driver, expected: new Map(), context };
  const { sight } = options;
  await measure({
    journal,
    driver,
    policy:
      options.policy ??
      (state.run.method.adaptive
        ? adaptiveRunPolicy(state.run, { ...options, maxSeconds, given, threshold, together })
        : fixedPolicy(maxSeconds)),
    check: () => checkAnswers(checking),
    compareFirst: (cell) => compareFirstAnswers(checking, cell),
    screen: sight && ((loop) => screenCells({ ...checking, sight, saveFiles: async () => {} }, loop)),
    conclude: options.concludes ? () => concludeAnswers(checking) : undefined,
    save: async (saved) => void (await options.onSave?.(saved)),
    logOf: (application) => application,
    now: () => driver.seconds,
    context,
  });
  return { run: withFigures(journal.state.run), state: journal.state, driver };
}
