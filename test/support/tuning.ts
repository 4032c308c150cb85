// Runs the product's own search and proof against the scripted driver.
import { withFigures } from '../../src/compare/derived.js';
import type { Step } from '../../src/driver/messages.js';
import { readyCell } from '../../src/measure/prepare/cell.js';
import type { Setup } from '../../src/measure/prepare/setup.js';
import { initialState } from '../../src/measure/state.js';
import { asPresent, withConf } from '../../src/tune/cells.js';
import { givenKnobs } from '../../src/tune/knobs.js';
import { proofPolicy, stateForProof } from '../../src/tune/proof.js';
import type { Conf, SeriesRunner } from '../../src/tune/search/series.js';
import { search } from '../../src/tune/search/search.js';
import { SparkRunner } from '../../src/tune/search/runner.js';
import { ADAPTIVE, measureScripted, ScriptedDriver, scriptedState, type Result } from './scripted.js';

/** Called as each application opens. What it returns decides an execution of a cell, such as "q1 sql", with some settings. */
export type TuningScript = () => (cell: string, conf: Conf) => Result;

export interface TuningOptions {
  knobs: Record<string, string[]>;
  /** The values that the evidence points to. */
  guesses?: Conf;
  cells?: string[];
  maxSeconds?: number;
  seed?: number;
  wrap?: (runner: SeriesRunner) => SeriesRunner | Promise<SeriesRunner>;
}

export async function tuneScripted(
  script: TuningScript,
  {
    knobs,
    guesses = {},
    cells = ['q1 sql'],
    maxSeconds = 600,
    seed = 1,
    wrap = (runner) => runner,
  }: TuningOptions,
) {
  const plain = scriptedState(
    cells.map((name) => ({ name })),
    { ...ADAPTIVE, seed },
  );
  const [{ runtime }] = plain.cells.values();
  const remake: Setup['remake'] = ({ at }, planned) =>
    readyCell(planned, {
      against: false,
      at,
      imports: [],
      dataset: 'files',
      runtime,
      settings: { known: [], startup: [] },
    });
  const setup = asPresent({
    cells: [...plain.cells.values()],
    records: { today: plain.run.cells },
    remake,
  } as Setup);
  const confs: Conf[] = [];
  const forDriver = ({ runtime, workloads }: any) => {
    const resultOf = script();
    return ({ cell, like, limitSeconds = Infinity }: Step): Result => {
      const conf = { ...runtime.conf, ...(like ?? workloads[cell]).conf };
      for (const key of Object.keys(conf)) if (!(key in knobs)) delete conf[key];
      confs.push(conf);
      const result = resultOf((like?.cell ?? cell).replace(/ settings=\w+$/, ''), conf);
      return typeof result === 'object' && result.seconds > limitSeconds ? 'timeout' : result;
    };
  };
  const driver = new ScriptedDriver(forDriver);
  const lines: string[] = [];
  const say = (line: string) => void lines.push(line);
  const context = { signal: new AbortController().signal, progress() {}, note: say, warn: say };
  const runner = new SparkRunner({
    ...{ dir: 'nowhere', driver, context, nextId: () => 'search', now: () => driver.seconds },
    cells: setup.cells.map((cell, at) => ({ ...cell, id: cells[at]! })),
    withConf: (cell, conf) => withConf(setup, cell, conf),
  });
  const found = await search(await wrap(runner), {
    ...{ cells, goal: 'time', maxSeconds, seed, context },
    knobsFor: () => givenKnobs(knobs, {}).map((knob) => ({ ...knob, guess: guesses[knob.key] })),
    needsOwnApplication: (conf) =>
      withConf(setup, setup.cells[0]!, conf).runtimeKey !== setup.cells[0]!.runtimeKey,
  });
  const searched = initialState({ ...plain.run, cells: setup.records.today }, setup.cells);
  const state = stateForProof(searched, setup, { goal: 'time', search: found }, maxSeconds);
  const policy = proofPolicy(state.run, { maxSeconds, together: 2 });
  const { run } = await measureScripted(state, forDriver, { policy, context });
  return { run: withFigures(run), tuning: run.tuning!, confs, lines };
}
