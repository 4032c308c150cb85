// All of `bench tune` that measures: the search, and then the proof as an ordinary run.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { formatDuration, plural } from '../base/units.js';
import { tuningOf } from '../compare/tuning.js';
import { saverOf } from '../measure/run-folder/save.js';
import { byRuntime } from '../measure/policy/steps.js';
import { applicationsThatFit, settingsOf } from '../measure/prepare/memory.js';
import type { Setup } from '../measure/prepare/setup.js';
import type { Request } from '../measure/request.js';
import { driverOf, measureIn, measureSuite, type Order } from '../measure/run.js';
import { spentSeconds, type ReadyCell, type RunState } from '../measure/state.js';
import { configText } from '../report/sections.js';
import type { Goal, Run, Search } from '../results/types.js';
import { LEAST_TRIALS } from '../stats/verdict.js';
import { asPresent, checkTunable, searchName, withConf, withTunedCells } from './cells.js';
import { BUILT_IN_KNOBS, checkKnobs, chosenKnobs, EXECUTORS, givenKnobs, type Knob } from './knobs.js';
import { planProof, proofPolicy } from './proof.js';
import { recordedTrack } from './search/record.js';
import { search } from './search/search.js';
import { SparkTrack } from './search/track.js';

export interface TuneRequest extends Request {
  knob?: Record<string, string[]>;
  goal?: Goal;
}

export const DEFAULT_TUNING_SECONDS = 600;

interface Job {
  dir: string;
  setup: Setup;
  request: TuneRequest;
  maxSeconds: number;
  context: Context;
}

/** What every cell has. A setting in which cells differ has no one present value. */
async function presentSettings(cells: ReadyCell[]): Promise<Record<string, string>> {
  const [first] = cells as [ReadyCell];
  const settings = { ...(await settingsOf(first.runtime)), ...first.planned.conf };
  const differs = (key: string): boolean =>
    cells.some(({ planned }) => planned.conf[key] !== first.planned.conf[key]);
  const keys = cells.flatMap(({ planned }) => Object.keys(planned.conf)).filter(differs);
  return { ...settings, ...Object.fromEntries(keys.map((key) => [key, 'various'])) };
}

async function searchIn(state: RunState, { dir, setup, request, maxSeconds, context }: Job): Promise<Search> {
  const cells = [...state.cells.values()];
  const [first] = cells as [ReadyCell];
  const { goal = 'time', knob: given } = request;
  const settings = await presentSettings(cells);
  const announced = (knobs: Knob[]): Knob[] => {
    for (const { key, values, present } of knobs)
      context.note(`Knob ${key}: ${values.join(', ')}${present ? ` (now ${present})` : ''}`);
    return knobs;
  };
  let applications = (await readdir(join(dir, 'jobs')).catch(() => [])).length;
  const short = cells.map((cell) => ({ ...cell, id: searchName(cell) }));
  const spark = new SparkTrack({
    dir,
    driver: driverOf(dir, state.run, setup),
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
    return await search(await recordedTrack(join(dir, 'jobs', 'search.jsonl'), spark), {
      cells: short.map(({ id }) => id),
      knobsFor: (profiles) =>
        announced(
          given
            ? givenKnobs(given, settings)
            : chosenKnobs({ profiles, settings, master: setup.target.master, goal }),
        ),
      needsOwnApplication: (conf) => withConf(setup, first, conf).runtimeKey !== first.runtimeKey,
      goal,
      maxSeconds,
      seed: state.run.method.seed,
    });
  } finally {
    await spark.close();
  }
}

/** The state from which the proof starts, or goes on. */
async function searched(state: RunState, job: Job): Promise<RunState> {
  const found = state.run.tuning?.search ?? (await searchIn(state, job));
  const measuredSeconds = state.run.tuning ? spentSeconds(state) : found.seconds;
  const hasLooked = state.run.method.trials >= LEAST_TRIALS;
  const proof =
    (hasLooked && state.run.tuning?.proof) ||
    planProof(found, job.maxSeconds - measuredSeconds + state.run.method.trials * found.trialSeconds);
  const hasWinner = Object.keys(found.candidate).length > 0;
  if (hasWinner) job.context.note(`The search's winner: ${configText(found.candidate)}`);
  const tuned = hasWinner
    ? [...state.cells.values()].map((cell) => withConf(job.setup, cell, found.candidate))
    : [];
  const next = withTunedCells(state, tuned, found, proof.lookShare);
  const run: Run = { ...next.run, status: 'partial', measuredSeconds };
  return {
    ...next,
    run: { ...run, tuning: tuningOf(run, { goal: job.request.goal ?? 'time', search: found, proof }) },
  };
}

export function searchAndProve(
  order: Order & { request: TuneRequest },
  given: Context,
): Promise<{ dir: string; run: Run }> {
  const { request } = order;
  const maxSeconds = request.maxTime ?? DEFAULT_TUNING_SECONDS;
  checkKnobs(request.knob ?? {});
  const keys = request.knob ? Object.keys(request.knob) : BUILT_IN_KNOBS;
  return measureSuite(
    {
      ...order,
      request: {
        ...request,
        laterKeys: keys.filter((key) => key !== EXECUTORS),
        laterExecutors: keys.includes(EXECUTORS),
      },
      adapt: {
        suite(suite) {
          checkTunable(suite, keys);
          // Tuning chooses its own counts, which are too many for real writes.
          return { ...suite, allowWrites: [], measure: { timeoutSeconds: suite.measure.timeoutSeconds } };
        },
        setup: asPresent,
        async measure(dir, start, setup, log) {
          await saverOf(dir)(start);
          const state = await searched(start, { dir, setup, request, maxSeconds, context: log.context });
          const runtimes = byRuntime([...state.cells.values()]).flatMap(([cell]) => cell?.runtime ?? []);
          const mostTrials = state.run.tuning?.proof.mostTrials ?? LEAST_TRIALS;
          const policy = proofPolicy({
            maxSeconds,
            mostTrials,
            together: await applicationsThatFit(runtimes),
          });
          await measureIn(dir, state, setup, { ...order, policy }, log);
        },
      },
    },
    given,
  );
}
