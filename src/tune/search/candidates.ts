// All that the search has learnt of its candidates, and what it has spent.
import type { TakenAnswer } from '../../answer/types.js';
import { InputError } from '../../base/errors.js';
import { sum } from '../../base/lists.js';
import type { Goal } from '../../results/types.js';
import { mean } from '../../stats/basics.js';
import { showsInWork } from '../knobs.js';
import {
  confKey,
  type Conf,
  type SearchStep,
  type Dropout,
  type StepSeries,
  type SearchSample,
  type SeriesRunner,
} from './series.js';

/** In the goal `cost`, a core counts as this many GiB, which is about what clouds charge. */
export const GIB_FOR_A_CORE = 8;

/** Beyond what chance can do: the machine's speed can halve, and the first execution of a new plan also compiles it. */
export const FAR_BEHIND = { times: 3, seconds: 2 };

export interface Candidate {
  conf: Conf;
  dropout?: Dropout;
  /** By cell: the sample that was inspected, and the latest time. */
  seen: Map<string, SearchSample>;
  seconds: Map<string, number>;
  /** It did the same work as one that came before it. */
  isTwin?: boolean;
}

export function changedKeys(one: Conf, other: Conf): string[] {
  return Object.keys({ ...one, ...other }).filter((key) => one[key] !== other[key]);
}

export class Candidates {
  spentSeconds = 0;
  executions = 0;
  startSeconds = 0;
  private readonly known = new Map<string, Candidate>();
  /** The right ones, by cell. */
  readonly answers = new Map<string, TakenAnswer>();

  constructor(
    private readonly runner: SeriesRunner,
    readonly goal: Goal,
  ) {}

  get tried(): Candidate[] {
    return [...this.known.values()].filter(
      ({ conf, dropout, seconds }) => Object.keys(conf).length > 0 && (dropout ?? seconds.size > 0),
    );
  }

  of(conf: Conf): Candidate {
    const candidate = this.known.get(confKey(conf)) ?? { conf, seen: new Map(), seconds: new Map() };
    this.known.set(confKey(conf), candidate);
    return candidate;
  }

  async run(series: StepSeries): Promise<SearchSample[]> {
    const { samples, dropouts, executions, seconds, startSeconds } = await this.runner.run(
      series,
      this.answers,
    );
    this.spentSeconds += seconds;
    this.executions += executions;
    this.startSeconds = startSeconds ?? this.startSeconds;
    for (const dropout of dropouts) {
      if (Object.keys(dropout.conf).length === 0 && !dropout.behind) throw cannotTune(dropout);
      if (Object.keys(dropout.conf).length > 0) this.of(dropout.conf).dropout = dropout;
    }
    for (const sample of samples) {
      const { seen, seconds: times } = this.of(sample.conf);
      times.set(sample.cell, sample.seconds);
      if (sample.work !== undefined) seen.set(sample.cell, sample);
      if (sample.answer) this.answers.set(sample.cell, sample.answer);
    }
    return samples;
  }

  /** What the candidate's latest execution of the cell took, or else that of `like`, or of the present settings. */
  latest({ conf, cell }: SearchStep, like: Conf = {}): number {
    const times = [conf, like, {}].map((one) => this.of(one).seconds.get(cell));
    return times.find((seconds) => seconds !== undefined) ?? 0;
  }

  secondsOf(steps: SearchStep[], like: Conf = {}): number {
    return sum(steps.map((step) => this.latest(step, like)));
  }

  /** With the limit past which it is far behind `leader`. */
  against(leader: Conf, step: SearchStep): SearchStep {
    const seconds = this.latest({ conf: leader, cell: step.cell });
    return { ...step, limitSeconds: FAR_BEHIND.times * seconds + FAR_BEHIND.seconds };
  }

  /** Whether the two did the same in a cell, by settings that can act in no other way. */
  areAlike(one: Conf, other: Conf, cell: string): boolean {
    const [work, others] = [one, other].map((conf) => this.of(conf).seen.get(cell)?.work);
    return work !== undefined && work === others && changedKeys(one, other).every(showsInWork);
  }

  hasTwin(conf: Conf, cells: string[]): boolean {
    const earlier = [this.of({}), ...this.tried].filter(
      (one) => one !== this.of(conf) && !one.isTwin && !one.dropout,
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

function cannotTune({ cell, reason, otherAnswer }: Dropout): InputError {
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
