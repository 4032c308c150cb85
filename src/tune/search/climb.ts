// Finds better values for the knobs that Spark takes while it runs, and then drops those that do too little.
import { groupBy } from '../../base/lists.js';
import type { Knob } from '../knobs.js';
import { changedKeys } from './candidates.js';
import { confKey, type Conf } from './series.js';
import { allowsBlock, stepsOf, isClearWin, race, tryOut, type SearchPart, type Placing } from './race.js';

// These are choices, checked by the replay of tuning. A wrong winner costs only time, since the proof judges it.
/** A setting must be worth this much, and more than its own standard error. */
const LEAST_GAIN = 0.02;
/** So many standard errors settle a race. */
const SURE_ERRORS = 3;
/** A value that was this much worse is not tried beside a later leader. */
const HOPELESS_GAP = 0.15;

const gains = ({ gap, error }: Placing): boolean => -gap > Math.max(LEAST_GAIN, error);

export function without(conf: Conf, key: string): Conf {
  return Object.fromEntries(Object.entries(conf).filter(([one]) => one !== key));
}

/** `leader` with one knob at another value. */
export function neighbours(leader: Conf, knobs: Knob[]): Conf[] {
  return knobs.flatMap(({ key, values }) =>
    values.filter((value) => value !== leader[key]).map((value) => ({ ...leader, [key]: value })),
  );
}

/** `leader` with a knob that it has not changed, and that knob's partner, both at another value. */
function pairs(leader: Conf, knobs: Knob[]): Conf[] {
  return knobs
    .filter(({ key }) => leader[key] === undefined)
    .flatMap((knob) => {
      const partners = knobs.filter(({ key }) => key === knob.partner);
      return neighbours(leader, [knob]).flatMap((conf) => neighbours(conf, partners));
    });
}

/** What a rival changes, as text. */
const moveOf = (conf: Conf, leader: Conf): string =>
  confKey(Object.fromEntries(changedKeys(conf, leader).map((key) => [key, conf[key] ?? ''])));

interface Round {
  winner?: Conf;
  placings: Placing[];
}

/**
 * A race that time cut short settles little, and the proof is the better judge. So it is enough to be ahead, and of
 * those that cannot be told from the best the first is taken, since the evidence's guess comes first.
 */
function likeliest(placings: Placing[]): Placing | undefined {
  const best = Math.min(...placings.map(({ gap }) => gap));
  return placings.find(({ gap, error }) => -gap > LEAST_GAIN && gap <= best + error);
}

/** A rival races on while it may gain, and is not yet sure to. */
function mayStillWin({ gap, error }: Placing, blocks: number): boolean {
  // Each block makes bad luck a poorer excuse, and from the third on a rival must show the gain that winning takes.
  const allowedGap = error / blocks - (blocks > 2 ? LEAST_GAIN : 0);
  return gap > -SURE_ERRORS * error && gap < allowedGap;
}

async function roundOf(part: SearchPart, leader: Conf, rivals: Conf[]): Promise<Round> {
  const ready: Conf[] = [];
  for (const conf of rivals) {
    // Candidates that are only tried out can never win, so their race keeps its room.
    const hasRace = ready.length > 0 && allowsBlock(part, leader, ready.slice(0, 1));
    if (hasRace && !allowsBlock(part, leader, [...ready, conf], stepsOf(conf, part.cells))) break;
    if (!(await tryOut(part, conf, leader))) break;
    const { dropout, isTwin } = part.candidates.of(conf);
    if (dropout ?? isTwin) continue;
    if (isClearWin(part, conf, leader)) return { winner: conf, placings: [] };
    ready.push(conf);
  }
  const placings = await race(part, leader, ready, mayStillWin);
  const ranked = placings.toSorted((a, b) => a.gap - b.gap);
  const isFirstAndCutShort = Object.keys(leader).length === 0 && part.isShortOfTime();
  const winner = isFirstAndCutShort ? likeliest(placings) : ranked.find(gains);
  return { winner: winner?.conf, placings: ranked };
}

/** The best value of each knob that gained, all together. */
function combined(leader: Conf, placings: Placing[]): Conf {
  const moves = placings
    .filter(gains)
    .flatMap(({ conf }) => changedKeys(conf, leader).map((key) => [key, conf[key] ?? ''] as const));
  return {
    ...leader,
    ...Object.fromEntries([...groupBy(moves, ([key]) => key).values()].flatMap((best) => best.slice(0, 1))),
  };
}

/** The leaders in turn, from the present settings to the best. */
export async function climb(part: SearchPart, knobs: Knob[]): Promise<Conf[]> {
  const leaders: Conf[] = [{}];
  const hopeless = new Set<string>();
  // Settings that gain a little each are best seen together.
  let guess = Object.fromEntries(
    knobs.flatMap(({ key, guess: value }) => (value === undefined ? [] : [[key, value]])),
  );
  for (;;) {
    const leader = leaders.findLast((conf) => !part.candidates.of(conf).dropout) ?? {};
    const isNew = (conf: Conf): boolean =>
      !hopeless.has(moveOf(conf, leader)) && !leaders.some((one) => confKey(one) === confKey(conf));
    const rivals = [
      ...new Map([guess, ...neighbours(leader, knobs)].map((conf) => [confKey(conf), conf])).values(),
    ].filter(isNew);
    const singly = await roundOf(part, leader, rivals);
    for (const conf of rivals) {
      const { gap = 0, error = 0 } = singly.placings.find((one) => one.conf === conf) ?? {};
      if (part.candidates.of(conf).dropout ?? gap > HOPELESS_GAP + error) hopeless.add(moveOf(conf, leader));
    }
    const { winner, placings } = singly.winner
      ? singly
      : await roundOf(part, leader, pairs(leader, knobs).filter(isNew));
    if (!winner) return leaders;
    leaders.push(winner);
    guess = { ...combined(leader, placings), ...winner };
  }
}

export interface Kept {
  conf: Conf;
  /** By key: the ratio of the whole without that setting. Infinity where it was cancelled, and absent if it was not raced. */
  without: Map<string, number>;
}

/** One at a time, since either of two settings may do the work of both. */
export async function prune(part: SearchPart, best: Conf): Promise<Kept> {
  const { candidates, cells } = part;
  const rivals = new Map(Object.keys(best).map((key) => [key, without(best, key)]));
  const ready: Conf[] = [];
  for (const conf of rivals.values()) {
    if (!(await tryOut(part, conf, best))) continue;
    if (cells.every((cell) => candidates.areAlike(conf, best, cell))) return prune(part, conf);
    // One that is known to be far behind would only be cancelled.
    if (!candidates.of(conf).dropout && !isClearWin(part, best, conf)) ready.push(conf);
  }
  const placings = await race(part, best, ready, ({ gap, error }) => gap < SURE_ERRORS * error);
  const [weakest] = placings
    .filter(({ gap, error }) => gap <= Math.max(LEAST_GAIN, part.isShortOfTime() ? 0 : error))
    .sort((a, b) => a.gap - b.gap);
  if (weakest) return prune(part, weakest.conf);
  const ratios = [...rivals].flatMap(([key, conf]): [string, number][] => {
    const { gap } = placings.find((one) => one.conf === conf) ?? {};
    if (gap !== undefined) return [[key, Math.exp(gap)]];
    return candidates.of(conf).dropout?.behind || isClearWin(part, best, conf) ? [[key, Infinity]] : [];
  });
  return { conf: best, without: new Map(ratios) };
}
