// All that the search has learnt of its candidates, and what it has spent.
import type { TakenAnswer } from '../../answer/types.js';
import { InputError } from '../../base/errors.js';
import { sum } from '../../base/lists.js';
import type { Goal } from '../../results/types.js';
import { mean } from '../../stats/basics.js';
import { showsInWork } from '../knobs.js';
import { confKey, type Conf, type Entry, type Exit, type Heat, type Lap, type Track } from './heat.js';

/** In the goal `cost`, a core counts as this many GiB, which is about what clouds charge. */
export const GIB_FOR_A_CORE = 8;

/** The first execution of a new plan also compiles it, and the machine's speed can halve. */
const FAR_BEHIND = { times: 3, seconds: 2 };

export interface Candidate {
  conf: Conf;
  exit?: Exit;
  /** By cell: the lap that was inspected, and the latest time. */
  seen: Map<string, Lap>;
  seconds: Map<string, number>;
  /** It did the same work as one that came before it. */
  isTwin?: boolean;
}

export function changedKeys(one: Conf, other: Conf): string[] {
  return Object.keys({ ...one, ...other }).filter((key) => one[key] !== other[key]);
}

export class Field {
  spentSeconds = 0;
  executions = 0;
  startSeconds = 0;
  private readonly candidates = new Map<string, Candidate>();
  /** The right ones, by cell. */
  readonly answers = new Map<string, TakenAnswer>();

  constructor(
    private readonly track: Track,
    readonly goal: Goal,
  ) {}

  get tried(): Candidate[] {
    return [...this.candidates.values()].filter(
      ({ conf, exit, seconds }) => Object.keys(conf).length > 0 && (exit ?? seconds.size > 0),
    );
  }

  of(conf: Conf): Candidate {
    const known = this.candidates.get(confKey(conf)) ?? { conf, seen: new Map(), seconds: new Map() };
    this.candidates.set(confKey(conf), known);
    return known;
  }

  async run(heat: Heat): Promise<Lap[]> {
    const { laps, exits, executions, seconds, startSeconds } = await this.track.run(heat, this.answers);
    this.spentSeconds += seconds;
    this.executions += executions;
    this.startSeconds = startSeconds ?? this.startSeconds;
    for (const exit of exits) {
      if (Object.keys(exit.conf).length === 0 && !exit.behind) throw cannotTune(exit);
      if (Object.keys(exit.conf).length > 0) this.of(exit.conf).exit = exit;
    }
    for (const lap of laps) {
      const { seen, seconds: times } = this.of(lap.conf);
      times.set(lap.cell, lap.seconds);
      if (lap.work !== undefined) seen.set(lap.cell, lap);
      if (lap.answer) this.answers.set(lap.cell, lap.answer);
    }
    return laps;
  }

  /** What an execution should take, going by the same candidate's latest, or else by `like`'s. */
  secondsOf(entries: Entry[], like: Conf = {}): number {
    const latest = (conf: Conf, cell: string): number | undefined => this.of(conf).seconds.get(cell);
    return sum(
      entries.map(({ conf, cell }) => latest(conf, cell) ?? latest(like, cell) ?? latest({}, cell) ?? 0),
    );
  }

  /** With the limit past which it is far behind `leader`. */
  against(leader: Conf, entry: Entry): Entry {
    const seconds = this.secondsOf([{ conf: leader, cell: entry.cell }]);
    return { ...entry, limitSeconds: FAR_BEHIND.times * seconds + FAR_BEHIND.seconds };
  }

  /** Whether the two did the same in a cell, by settings that can act in no other way. */
  areAlike(one: Conf, other: Conf, cell: string): boolean {
    const [work, others] = [one, other].map((conf) => this.of(conf).seen.get(cell)?.work);
    return work !== undefined && work === others && changedKeys(one, other).every(showsInWork);
  }

  hasTwin(conf: Conf, cells: string[]): boolean {
    const earlier = [this.of({}), ...this.tried].filter(
      (one) => one !== this.of(conf) && !one.isTwin && !one.exit,
    );
    return earlier.some((one) => cells.every((cell) => this.areAlike(conf, one.conf, cell)));
  }

  /** What a second costs with `conf`, over what it costs with `other`. 1 if the goal is time. */
  rate(conf: Conf, other: Conf): number {
    const perSecond = (one: Conf): number =>
      mean(
        [...this.of(one).seen.values()].flatMap(({ cost, seconds }) =>
          cost ? (cost.coreSeconds + (cost.memorySeconds ?? 0) / GIB_FOR_A_CORE) / seconds : [],
        ),
      );
    const ratio = this.goal === 'cost' ? perSecond(conf) / perSecond(other) : 1;
    // Costs are rounded, and equal applications must come out equal.
    return Number.isFinite(ratio) && ratio > 0 ? Number(ratio.toPrecision(2)) : 1;
  }
}

function cannotTune({ cell, reason, otherAnswer }: Exit): InputError {
  if (!otherAnswer)
    return new InputError(
      `${cell} cannot be tuned, since with the present settings ${reason}`,
      'Make it work under bench run first.',
    );
  return new InputError(
    `${cell} cannot be tuned, since its answer differs from one execution to the next${otherAnswer.how && `: ${otherAnswer.how}`}`,
    'No setting could be shown to keep its answer. bench run says more, and --ignore leaves a column out.',
  );
}
