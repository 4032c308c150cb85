// Races candidates against a leader, in mirrored blocks in one application.
import { distinct, groupBy, sum } from '../../base/lists.js';
import { mean } from '../../stats/basics.js';
import { shuffle } from '../../stats/random.js';
import type { Budget } from './budget.js';
import type { Candidates } from './candidates.js';
import { confKey, type Conf, type SearchStep, type SearchSample } from './series.js';

/** A rival beside the leader, on a scale of logarithms: below 0 it is better. */
export interface Placing {
  conf: Conf;
  gap: number;
  error: number;
}

/** Climbing, pruning, or trying start-up settings. Each has its own share of the time. */
export interface SearchPart {
  candidates: Candidates;
  budget: Budget;
  cells: string[];
  random: () => number;
  /** Whether these executions may still be made. */
  allows: (steps: SearchStep[], leader: Conf) => boolean;
  hasTime: (seconds: number, leader: Conf) => boolean;
  /** Whether it has refused anything for lack of time. */
  isShortOfTime: () => boolean;
}

/** What one execution varies by: at least as much as JVMs do, and about as in the recorded noise until blocks show it. */
const NOISE = { least: 0.02, assumed: 0.08 };

/** A choice: five blocks have a standard error under 4% at that noise, and the proof judges the winner anyway. */
const MOST_BLOCKS = 5;

export const stepsOf = (conf: Conf, cells: string[]): SearchStep[] => cells.map((cell) => ({ conf, cell }));

/** A candidate's first execution checks its answer, shows its plan and compiles it. False if there was no room. */
export async function tryOut(
  { candidates, cells, allows }: SearchPart,
  conf: Conf,
  leader: Conf,
): Promise<boolean> {
  const known = candidates.of(conf);
  const steps = stepsOf(
    conf,
    cells.filter((cell) => !known.seconds.has(cell)),
  );
  if (known.dropout || steps.length === 0) return true;
  if (!allows(steps, leader)) return false;
  await candidates.run({
    warm: stepsOf(leader, cells),
    steps: steps.map((step) => candidates.against(leader, step)),
    inspect: true,
  });
  known.isTwin = !known.dropout && candidates.hasTwin(conf, cells);
  return true;
}

/** Whether `other` took so long beside `conf` that it would be cancelled. That is no accident, and needs no race. */
export function isClearWin({ candidates, cells }: SearchPart, conf: Conf, other: Conf): boolean {
  const haveRun = cells.every((cell) => [conf, other].every((one) => candidates.of(one).seconds.has(cell)));
  const limits = stepsOf(other, cells).map((step) => candidates.against(conf, step).limitSeconds ?? 0);
  return haveRun && !candidates.of(conf).dropout && candidates.secondsOf(stepsOf(other, cells)) > sum(limits);
}

/** A rival skips the cells in which it does what the leader does. */
function differingCells({ candidates, cells }: SearchPart, conf: Conf, leader: Conf): string[] {
  return cells.filter((cell) => !candidates.areAlike(conf, leader, cell));
}

/** Whether there is room for one block of these rivals, after the executions in `before`. */
export function allowsBlock(
  part: SearchPart,
  leader: Conf,
  rivals: Conf[],
  before: SearchStep[] = [],
): boolean {
  const own = rivals.flatMap((conf) => stepsOf(conf, differingCells(part, conf, leader)));
  const half = [...own, ...stepsOf(leader, distinct(own.map(({ cell }) => cell)))];
  return part.allows([...before, ...half, ...half], leader);
}

/** The two executions of a candidate in a block differ by noise alone. */
function squaresOf(samples: SearchSample[]): number[] {
  const pairs = [...groupBy(samples, ({ conf, cell }) => cell + confKey(conf)).values()];
  return pairs.flatMap(([first, second]) =>
    first && second ? Math.log(first.seconds / second.seconds) ** 2 / 2 : [],
  );
}

/**
 * After each block, `goesOn` says which rivals are worth another. Where a block has no room for them
 * all, the last leave. One that is out, or never raced, has no placing.
 */
export async function race(
  part: SearchPart,
  leader: Conf,
  rivals: Conf[],
  goesOn: (placing: Placing, blocks: number) => boolean,
): Promise<Placing[]> {
  const { candidates, cells, random } = part;
  const gaps = new Map(rivals.map((conf) => [conf, [] as number[]]));
  const squares = [NOISE.assumed ** 2];
  const cellsOf = (conf: Conf): string[] => differingCells(part, conf, leader);
  const placingOf = (conf: Conf): Placing => {
    const own = gaps.get(conf) ?? [];
    const noise = Math.max(NOISE.least, Math.sqrt(mean(squares)));
    return {
      conf,
      gap: mean(own),
      error: (noise * Math.sqrt(cellsOf(conf).length / own.length)) / cells.length,
    };
  };
  let running = rivals;
  for (let block = 1; block <= MOST_BLOCKS && running.length > 0 && !candidates.of(leader).dropout; block++) {
    while (running.length > 0 && !allowsBlock(part, leader, running)) running = running.slice(0, -1);
    const steps = shuffle(cells, random).flatMap((cell) => {
      const others = running
        .filter((conf) => cellsOf(conf).includes(cell))
        .map((conf) => candidates.against(leader, { conf, cell }));
      const order = others.length > 0 ? shuffle([{ conf: leader, cell }, ...others], random) : [];
      return [...order, ...order.toReversed().map((step) => ({ ...step }))];
    });
    const warm = [...new Map(steps.map((step) => [step.cell + confKey(step.conf), step])).values()];
    const samples = steps.length > 0 ? await candidates.run({ warm, steps }) : [];
    squares.push(...squaresOf(samples));
    const times = groupBy(samples, ({ conf, cell }) => cell + confKey(conf));
    const level = (conf: Conf, cell: string): number =>
      mean((times.get(cell + confKey(conf)) ?? []).map(({ seconds }) => Math.log(seconds)));
    for (const conf of running) {
      const gap = sum(cellsOf(conf).map((cell) => level(conf, cell) - level(leader, cell))) / cells.length;
      if (Number.isFinite(gap)) gaps.get(conf)?.push(gap);
    }
    running = running
      .filter((conf) => !candidates.of(conf).dropout && goesOn(placingOf(conf), block))
      .sort((a, b) => placingOf(a).gap - placingOf(b).gap);
  }
  return rivals.filter((conf) => !candidates.of(conf).dropout && gaps.get(conf)?.length).map(placingOf);
}
