// All of `bench tune` that measures: the search, and then the proof as an ordinary run.
import { readdir } from 'node:fs/promises';
import { hasWinner } from '../compare/tuning.js';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { formatDuration, plural } from '../base/units.js';
import type { StoredRun } from '../compare/types.js';
import { settingsOf } from '../measure/prepare/memory.js';
import type { Request } from '../measure/request.js';
import { Saver } from '../measure/run-folder/save.js';
import { applicationsTogether, driverOf, measureBy } from '../measure/run.js';
import { beginRun, inRunFolder, withPreparedRun, type RunOrder, type StartedRun } from '../measure/start.js';
import type { ReadyCell } from '../measure/state.js';
import { configText } from '../report/sections.js';
import type { Goal, Search } from '../results/types.js';
import { asPresent, searchName, tunable, withConf } from './cells.js';
import { BUILT_IN_KNOBS, checkKnobs, chosenKnobs, EXECUTORS, givenKnobs } from './knobs.js';
import { proofPolicy, stateForProof } from './proof.js';
import { recordedRunner } from './search/record.js';
import { search } from './search/search.js';
import { SparkRunner } from './search/runner.js';

export interface TuneRequest extends Request {
  knob?: Record<string, string[]>;
  goal?: Goal;
}

export const DEFAULT_TUNING_SECONDS = 600;

/** What every cell has. A setting in which cells differ has no one present value. */
async function presentSettings(cells: ReadyCell[]): Promise<Record<string, string>> {
  const [first] = cells as [ReadyCell];
  const settings = { ...(await settingsOf(first.runtime)), ...first.planned.conf };
  const differs = (key: string): boolean =>
    cells.some(({ planned }) => planned.conf[key] !== first.planned.conf[key]);
  const keys = cells.flatMap(({ planned }) => Object.keys(planned.conf)).filter(differs);
  return { ...settings, ...Object.fromEntries(keys.map((key) => [key, 'various'])) };
}

async function searchIn(started: StartedRun, request: TuneRequest, maxSeconds: number): Promise<Search> {
  const { dir, state, setup } = started;
  const { context } = started.log;
  const cells = [...state.cells.values()];
  const [first] = cells as [ReadyCell];
  const { goal = 'time', knob: given } = request;
  const settings = await presentSettings(cells);
  let applications = (await readdir(join(dir, 'jobs')).catch(() => [])).length;
  const short = cells.map((cell) => ({ ...cell, id: searchName(cell) }));
  const spark = new SparkRunner({
    dir,
    driver: driverOf(started),
    cells: short,
    withConf: (cell, conf) => withConf(setup, cell, conf),
    nextId: () => `search-${String(++applications).padStart(3, '0')}`,
    now: () => performance.now() / 1000,
    context,
  });
  context.note(
    `${state.run.suite}: tuning ${plural(cells.length, 'cell')} for ${goal}, within ${formatDuration(maxSeconds)} (--max-time)`,
  );
  try {
    return await search(await recordedRunner(join(dir, 'jobs', 'search.jsonl'), spark), {
      cells: short.map(({ id }) => id),
      knobsFor: (profiles) =>
        given
          ? givenKnobs(given, settings)
          : chosenKnobs({ profiles, settings, master: setup.target.master, goal }),
      context,
      needsOwnApplication: (conf) => withConf(setup, first, conf).runtimeKey !== first.runtimeKey,
      goal,
      maxSeconds,
      seed: state.run.method.seed,
    });
  } finally {
    await spark.close();
  }
}

async function searchThenProve(started: StartedRun, request: TuneRequest): Promise<void> {
  const { maxTime: maxSeconds = DEFAULT_TUNING_SECONDS, goal = 'time' } = request;
  await new Saver(started.dir).save(started.state);
  const found = started.state.run.tuning?.search ?? (await searchIn(started, request, maxSeconds));
  if (hasWinner(found)) started.log.context.note(`The search's winner: ${configText(found.candidate)}`);
  const state = stateForProof(started.state, started.setup, { goal, search: found }, maxSeconds);
  const policy = proofPolicy(state.run, { maxSeconds, together: await applicationsTogether(state) });
  await measureBy(policy, { ...started, state });
}

export async function searchAndProve(
  order: RunOrder & { request: TuneRequest },
  context: Context,
): Promise<StoredRun> {
  const { knob } = order.request;
  checkKnobs(knob ?? {});
  const keys = knob ? Object.keys(knob) : BUILT_IN_KNOBS;
  const request = {
    ...order.request,
    laterKeys: keys.filter((key) => key !== EXECUTORS),
    laterExecutors: keys.includes(EXECUTORS),
  };
  const begun = await beginRun({ ...order, request }, context);
  return withPreparedRun({ ...begun, suite: tunable(begun.suite, keys) }, (prepared) =>
    inRunFolder({ ...prepared, setup: asPresent(prepared.setup) }, (started) =>
      searchThenProve(started, request),
    ),
  );
}
