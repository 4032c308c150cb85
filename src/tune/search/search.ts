// The search from start to end. docs/explanation/tuning.md has its rules. Given the same heats' results, it does the same.
import { sum } from '../../base/lists.js';
import type { Profile } from '../../eventlog/diff/profile.js';
import { isSteady } from '../../measure/policy/adaptive/warmup.js';
import type { Goal, Search } from '../../results/types.js';
import { createRandom } from '../../stats/random.js';
import type { Knob } from '../knobs.js';
import { Budget, LONG_SECONDS } from './budget.js';
import { climb, prune, without, type Kept } from './climb.js';
import { Field } from './field.js';
import type { Conf, Entry, Lap, Track } from './heat.js';
import { entriesOf, type Course } from './race.js';
import { reasonFor } from './reason.js';
import { LEAST_APPLICATIONS, STARTUP_PASSES, tuneStartup } from './startup.js';

export interface SearchOptions {
  /** The ids of the cells, with the present settings. */
  cells: string[];
  /** From what the present settings did in each cell. */
  knobsFor: (profiles: Profile[]) => Knob[];
  needsOwnApplication: (conf: Conf) => boolean;
  goal: Goal;
  maxSeconds: number;
  seed: number;
}

const MOST_WARMUPS = 6;
const WARMUP_SHARE = 0.1;
/** For each cell, as a multiple of the number of single changes. More would only chase noise. */
const EXECUTIONS = { least: 110, forEachValue: 15 };
const PRUNING_EXECUTIONS = 1.28;
/** Of the time that is left to the search. */
const STARTUP_SHARE = 0.4;
/** Of the time for the other settings. The rest is for pruning. */
const CLIMBING_SHARE = 0.75;

async function warmUp(field: Field, cells: string[], until: number): Promise<void> {
  const laps: Lap[] = [];
  const entries = entriesOf({}, cells);
  const coldSeconds = field.secondsOf(entries);
  if (coldSeconds >= LONG_SECONDS * cells.length && field.spentSeconds + coldSeconds > until) return;
  for (let pass = 1; pass <= MOST_WARMUPS; pass++) {
    laps.push(...(await field.run({ entries })));
    if (field.spentSeconds > until || cells.every((id) => isSteady(laps.filter(({ cell }) => cell === id))))
      return;
  }
}

/** The cells that were not raced must keep their answers too. A setting that fails there by itself is dropped. */
async function checkRest(field: Field, kept: Kept, rest: string[]): Promise<Kept> {
  if (rest.length === 0 || Object.keys(kept.conf).length === 0) return kept;
  await field.run({ entries: entriesOf(kept.conf, rest), inspect: true });
  const { exit } = field.of(kept.conf);
  if (!exit) return kept;
  let conf = kept.conf;
  for (const [key, value] of Object.entries(kept.conf)) {
    if (!field.of({ [key]: value }).exit)
      await field.run({ entries: entriesOf({ [key]: value }, [exit.cell]) });
    if (field.of({ [key]: value }).exit) conf = without(conf, key);
  }
  return conf === kept.conf ? { ...kept, conf: {} } : checkRest(field, { ...kept, conf }, rest);
}

export async function search(track: Track, options: SearchOptions): Promise<Search> {
  const { cells: all, needsOwnApplication, goal, maxSeconds } = options;
  const field = new Field(track, goal);
  const first = await field.run({ entries: entriesOf({}, all), inspect: true });
  const knobs = options.knobsFor(first.flatMap(({ profile }) => profile ?? []));
  const isStartup = ({ key, values: [value = ''] }: Knob): boolean => needsOwnApplication({ [key]: value });
  const [running, startup] = [knobs.filter((knob) => !isStartup(knob)), knobs.filter(isStartup)];

  const budget = new Budget(field, maxSeconds, needsOwnApplication);
  const warmed = budget.cellsToRace(all);
  if (knobs.length > 0 && field.spentSeconds < maxSeconds)
    await warmUp(field, warmed, WARMUP_SHARE * maxSeconds);
  // Their warm times are known now, and may leave room for fewer.
  const cells = budget.cellsToRace(warmed);
  const rest = all.filter((cell) => !cells.includes(cell));

  const began = field.spentSeconds;
  const fits = (seconds: number, leader: Conf, share: number): boolean => {
    const end = budget.end(leader) - budget.warmSeconds(entriesOf(leader, rest));
    return field.spentSeconds + seconds <= began + share * (end - began);
  };
  /** The shares of the time that have refused something. */
  const usedUp = new Set<number>();
  const isInTime = (seconds: number, leader: Conf, share: number): boolean => {
    const isIn = fits(seconds, leader, share);
    if (!isIn) usedUp.add(share);
    return isIn;
  };
  const course = (share: number, mostExecutions: number): Course => ({
    field,
    cells,
    random: createRandom(options.seed * 7919 + field.executions),
    // The first candidate is always tried: with settings that are bad enough, it is all that is needed.
    allows: (entries: Entry[], leader: Conf) =>
      (field.tried.length === 0 && field.spentSeconds < maxSeconds) ||
      (field.executions + entries.length <= all.length + mostExecutions * cells.length &&
        isInTime(field.secondsOf(entries, leader), leader, share)),
    isShortOfTime: () => usedUp.has(share),
  });
  const coldPass = sum(cells.map((cell) => budget.coldSeconds.get(cell) ?? 0));
  const startupSeconds = (applications: number, leader: Conf): number =>
    applications *
    (field.startSeconds + coldPass + (STARTUP_PASSES - 1) * field.secondsOf(entriesOf(leader, cells)));

  const most = Math.max(
    EXECUTIONS.least,
    EXECUTIONS.forEachValue * sum(running.map(({ values }) => values.length)),
  );
  // Time is set aside for start-up settings only if that is enough for one of them.
  const keepsTime = startup.length > 0 && fits(startupSeconds(LEAST_APPLICATIONS, {}), {}, STARTUP_SHARE);
  const share = keepsTime ? 1 - STARTUP_SHARE : 1;
  const leaders = await climb(course(CLIMBING_SHARE * share, most), running);
  const pruned = await prune(
    course(share, PRUNING_EXECUTIONS * most),
    leaders.findLast((conf) => !field.of(conf).exit) ?? {},
  );
  const started = await tuneStartup(
    {
      ...course(1, Infinity),
      coldSeconds: budget.coldSeconds,
      allowsApplications: (count, leader) => isInTime(startupSeconds(count, leader), leader, 1),
    },
    startup,
    field.of(pruned.conf).exit ? { conf: {}, without: new Map() } : pruned,
  );
  const { conf, without: ratios } = await checkRest(field, started, rest);

  const { tried } = field;
  return {
    knobs: Object.fromEntries(knobs.map(({ key, values }) => [key, values])),
    candidate: conf,
    settings: Object.entries(conf).map(([key, value]) => ({
      key,
      value,
      present: knobs.find((knob) => knob.key === key)?.present,
      ...(ratios.get(key) === Infinity ? { isVital: true } : { without: ratios.get(key) }),
      reason: reasonFor(field, conf, key),
    })),
    rate: field.rate(conf, {}),
    raced: cells,
    tried: tried.length,
    untried: Object.fromEntries(
      knobs.flatMap(({ key, values }) => {
        const left = values.filter((value) => !tried.some(({ conf: own }) => own[key] === value));
        return left.length > 0 ? [[key, left]] : [];
      }),
    ),
    skipped: tried.filter(({ isTwin }) => isTwin).length,
    cancelled: tried.filter(({ exit }) => exit?.behind).length,
    rejected: tried.flatMap(({ conf: own, exit }) =>
      exit && !exit.behind
        ? { conf: own, reason: `${all.length > 1 ? `in ${exit.cell}, ` : ''}${exit.reason}` }
        : [],
    ),
    executions: field.executions,
    seconds: field.spentSeconds,
    farBehind: budget.farBehind(conf),
    trialSeconds: budget.trialSeconds(conf),
    ranOutOfTime: usedUp.size > 0,
  };
}
