// The search from start to end. docs/explanation/tuning.md has its rules. Given the same series' results, it does the same.
import type { Context } from '../../base/context.js';
import { sum } from '../../base/lists.js';
import { formatDuration, plural } from '../../base/units.js';
import type { Profile } from '../../eventlog/diff/profile.js';
import { isSteady } from '../../measure/policy/adaptive/warmup.js';
import { passOf } from '../../measure/policy/cost.js';
import { formatSeconds } from '../../report/format.js';
import type { Goal, Search } from '../../results/types.js';
import { seededRandom } from '../../stats/random.js';
import type { Knob } from '../knobs.js';
import { Budget, LONG_SECONDS } from './budget.js';
import { climb, prune, without, type Kept } from './climb.js';
import { Candidates } from './candidates.js';
import type { Conf, SearchSample, SeriesRunner } from './series.js';
import { stepsOf, type SearchPart } from './race.js';
import { reasonFor } from './reason.js';
import { startupSeconds, tuneStartup } from './startup.js';

export interface SearchOptions {
  /** The ids of the cells, with the present settings. */
  cells: string[];
  /** From what the present settings did in each cell. */
  knobsFor: (profiles: Profile[]) => Knob[];
  needsOwnApplication: (conf: Conf) => boolean;
  goal: Goal;
  maxSeconds: number;
  seed: number;
  context: Pick<Context, 'note' | 'warn'>;
}

// These are choices, checked by the replay of tuning.
/** Blocks cancel the warming that is left after so many passes, or this share of the time. */
const WARM_UP = { passes: 6, share: 0.1 };
/** For each cell, and each value of a knob. The least is a quarter of what a grid of 48 configs takes with fixed counts. */
const EXECUTIONS = { least: 143, forEachValue: 20 };
/** Of the time that is left to the search. */
const STARTUP_SHARE = 0.4;
/** Of the time and the executions for the other settings. The rest is for pruning. */
const CLIMBING_SHARE = 0.77;

function knobLine({ key, values, present, evidence }: Knob): string {
  return `Knob ${key}: ${values.join(', ')}${present ? ` (now ${present})` : ''}${evidence ? `, since ${evidence}` : ''}`;
}

/** Before the first candidate, while it is still cheap to stop and allow more. */
function sayTimes(
  candidates: Candidates,
  neededSeconds: number,
  { cells, maxSeconds, context }: SearchOptions,
): void {
  const present = formatSeconds(candidates.secondsOf(stepsOf({}, cells)));
  context.note(
    `The present settings take ${present}${cells.length > 1 ? ` for ${plural(cells.length, 'cell')}` : ''}.`,
  );
  if (neededSeconds <= maxSeconds) return;
  context.warn(
    `--max-time ${formatDuration(maxSeconds)} cannot hold a search and a proof at the present settings' speed. The search will try few candidates, and its winner may stay unproven. --max-time ${Math.ceil(neededSeconds / 60)}m would hold both.`,
  );
}

async function warmUp(candidates: Candidates, cells: string[], until: number): Promise<void> {
  const samples: SearchSample[] = [];
  const steps = stepsOf({}, cells);
  const coldSeconds = candidates.secondsOf(steps);
  if (coldSeconds >= LONG_SECONDS * cells.length && candidates.spentSeconds + coldSeconds > until) return;
  for (let pass = 1; pass <= WARM_UP.passes; pass++) {
    samples.push(...(await candidates.run({ steps })));
    if (
      candidates.spentSeconds > until ||
      cells.every((id) => isSteady(samples.filter(({ cell }) => cell === id)))
    )
      return;
  }
}

/** The cells that were not raced must keep their answers too. A setting that fails there by itself is dropped. */
async function checkRest(candidates: Candidates, kept: Kept, rest: string[]): Promise<Kept> {
  if (rest.length === 0 || Object.keys(kept.conf).length === 0) return kept;
  await candidates.run({ steps: stepsOf(kept.conf, rest), inspect: true });
  const { dropout } = candidates.of(kept.conf);
  if (!dropout) return kept;
  let conf = kept.conf;
  for (const [key, value] of Object.entries(kept.conf)) {
    if (!candidates.of({ [key]: value }).dropout)
      await candidates.run({ steps: stepsOf({ [key]: value }, [dropout.cell]) });
    if (candidates.of({ [key]: value }).dropout) conf = without(conf, key);
  }
  return conf === kept.conf ? { ...kept, conf: {} } : checkRest(candidates, { ...kept, conf }, rest);
}

export async function search(runner: SeriesRunner, options: SearchOptions): Promise<Search> {
  const { cells: all, needsOwnApplication, goal, maxSeconds } = options;
  const candidates = new Candidates(runner, goal);
  const first = await candidates.run({ steps: stepsOf({}, all), inspect: true });
  const knobs = options.knobsFor(first.flatMap(({ profile }) => profile ?? []));
  for (const knob of knobs) options.context.note(knobLine(knob));
  const isStartup = ({ key, values: [value = ''] }: Knob): boolean => needsOwnApplication({ [key]: value });
  const [running, startup] = [knobs.filter((knob) => !isStartup(knob)), knobs.filter(isStartup)];

  const budget = new Budget(candidates, maxSeconds, needsOwnApplication);
  const warmed = budget.cellsToRace(all);
  if (knobs.length > 0 && candidates.spentSeconds < maxSeconds)
    await warmUp(candidates, warmed, WARM_UP.share * maxSeconds);
  // Their warm times are known now, and may leave room for fewer.
  const cells = budget.cellsToRace(warmed);
  const rest = all.filter((cell) => !cells.includes(cell));

  if (knobs.length > 0) sayTimes(candidates, budget.neededSeconds(cells), options);

  const began = candidates.spentSeconds;
  const secondsLeft = (share: number, leader: Conf): number => {
    const end = budget.end(leader) - passOf(budget.costsOf(leader, rest));
    return began + share * (end - began) - candidates.spentSeconds;
  };
  let ranOutOfTime = false;
  /** A part ends at `share` of the search's time, or once the search has made `mostExecutions` of each cell. */
  const partOf = (share: number, mostExecutions = Infinity): SearchPart => {
    let isShort = false;
    const hasTime = (seconds: number, leader: Conf): boolean => {
      if (seconds <= secondsLeft(share, leader)) return true;
      isShort = ranOutOfTime = true;
      return false;
    };
    const hasExecutions = (count: number): boolean =>
      candidates.executions + count <= all.length + mostExecutions * cells.length;
    return {
      candidates,
      budget,
      cells,
      random: seededRandom(options.seed, candidates.executions),
      // The first candidate is always tried: with settings that are bad enough, it is all that is needed.
      allows: (steps, leader) =>
        (candidates.tried.length === 0 && candidates.spentSeconds < maxSeconds) ||
        (hasExecutions(steps.length) && hasTime(candidates.secondsOf(steps, leader), leader)),
      hasTime,
      isShortOfTime: () => isShort,
    };
  };

  const values = sum(running.map((knob) => knob.values.length));
  const most = Math.max(EXECUTIONS.least, EXECUTIONS.forEachValue * values);
  // Time is set aside for start-up settings only if that is enough for one of them.
  const keepsTime = startup.length > 0 && startupSeconds(partOf(1), {}) <= secondsLeft(STARTUP_SHARE, {});
  const share = keepsTime ? 1 - STARTUP_SHARE : 1;
  const leaders = await climb(partOf(CLIMBING_SHARE * share, CLIMBING_SHARE * most), running);
  const pruned = await prune(
    partOf(share, most),
    leaders.findLast((conf) => !candidates.of(conf).dropout) ?? {},
  );
  const best = candidates.of(pruned.conf).dropout ? { conf: {}, without: new Map() } : pruned;
  const started = await tuneStartup(partOf(1), startup, best);
  const { conf, without: ratios } = await checkRest(candidates, started, rest);

  const { tried } = candidates;
  return {
    knobs: Object.fromEntries(knobs.map(({ key, values }) => [key, values])),
    candidate: conf,
    settings: Object.entries(conf).map(([key, value]) => ({
      key,
      value,
      present: knobs.find((knob) => knob.key === key)?.present,
      ...(ratios.get(key) === Infinity ? { isVital: true } : { without: ratios.get(key) }),
      reason: reasonFor(candidates, conf, key),
    })),
    rate: candidates.rate(conf, {}),
    raced: cells,
    tried: tried.length,
    untried: Object.fromEntries(
      knobs.flatMap(({ key, values }) => {
        const left = values.filter((value) => !tried.some(({ conf: own }) => own[key] === value));
        return left.length > 0 ? [[key, left]] : [];
      }),
    ),
    skipped: tried.filter(({ isTwin }) => isTwin).length,
    cancelled: tried.filter(({ dropout }) => dropout?.behind).length,
    rejected: tried.flatMap(({ conf: own, dropout }) =>
      dropout && !dropout.behind
        ? { conf: own, reason: `${all.length > 1 ? `in ${dropout.cell}, ` : ''}${dropout.reason}` }
        : [],
    ),
    executions: candidates.executions,
    seconds: candidates.spentSeconds,
    farBehind: budget.farBehind(conf),
    trialSeconds: budget.trialSeconds(conf),
    ranOutOfTime,
  };
}
