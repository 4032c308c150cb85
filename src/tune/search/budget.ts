// Shares --max-time between the search and the proof.
import { sum } from '../../base/lists.js';
import {
  costsFrom,
  limitedCost,
  passOf,
  workSeconds,
  type CellCost,
  type Observed,
} from '../../measure/policy/cost.js';
import type { Search } from '../../results/types.js';
import { LEAST_TRIALS } from '../../stats/verdict.js';
import { FAR_BEHIND, type Candidates } from './candidates.js';
import type { Conf } from './series.js';

// All of these are choices. The scripted searches in test/tune/search.test.ts hold them to their purpose.
/** Estimates run short as often as long, and a proof that does not fit is worth nothing. */
const PROOF_MARGIN = 1.13;
/** The proof gets twice its least trials, which a small gain needs, if they take at most half of the time. */
const RESERVED_TRIALS = 2 * LEAST_TRIALS;
/** What a search takes, in passes over the cells that it races. */
const USUAL_PASSES = 40;
/** A short one, a middling one and a long one. */
const LEAST_CELLS = 3;
/** A first execution this long is near a warm one. A short one can take ten times as long. */
export const LONG_SECONDS = 15;
/** The proof waits for the present settings only if that leaves the search this share of the time. */
const LEAST_SEARCH_SHARE = 0.15;
/** Otherwise it cancels them at between these multiples of the winner's time. Less would prove too little. */
const LIMIT_OVER_WINNER = { least: 5, most: 30 };

export class Budget {
  /** What each cell took in the first pass, in a new application. */
  readonly firstSeconds: ReadonlyMap<string, number>;
  private readonly cells: string[];

  /** Made after the first pass. */
  constructor(
    private readonly candidates: Candidates,
    private readonly maxSeconds: number,
    private readonly needsOwnApplication: (conf: Conf) => boolean,
  ) {
    this.firstSeconds = new Map(candidates.of({}).seconds);
    this.cells = [...this.firstSeconds.keys()];
  }

  /** Where `conf` has not run, it is taken to be like the present settings. */
  costsOf(conf: Conf, cells: string[]): CellCost[] {
    const observed = (cell: string): Observed => {
      const [first, latest] = [this.firstSeconds.get(cell), this.candidates.latest({ conf: {}, cell })];
      return { first, latest: latest === first ? undefined : latest };
    };
    const present = costsFrom(this.cells.map(observed));
    return cells.map((cell) => {
      const cost = present[this.cells.indexOf(cell)] as CellCost;
      const own = Object.keys(conf).length > 0 ? this.candidates.of(conf).seconds.get(cell) : undefined;
      // Warming a new JVM costs the same, whatever the settings.
      return own === undefined ? cost : { ...cost, first: own + cost.first - cost.next, next: own };
    });
  }

  /** The cells in which the proof will cancel the present settings, for lack of time to wait for them. */
  farBehind(conf: Conf): Search['farBehind'] {
    const proof = LEAST_TRIALS * PROOF_MARGIN * this.trialSeconds(conf, {});
    if (this.afterFirstPass() + proof <= (1 - LEAST_SEARCH_SHARE) * this.maxSeconds) return {};
    const cells = [...this.candidates.of(conf).seconds].flatMap(([cell, tuned]) => {
      const seconds = this.candidates.latest({ conf: {}, cell });
      // All the trials together then wait no longer than one execution would take.
      const limitSeconds = Math.floor(
        Math.min(seconds / LEAST_TRIALS, LIMIT_OVER_WINNER.most * tuned + FAR_BEHIND.seconds),
      );
      const isFar = seconds >= LONG_SECONDS && limitSeconds >= LIMIT_OVER_WINNER.least * tuned;
      const answer = this.candidates.answers.get(cell);
      return isFar ? [[cell, { limitSeconds, seconds, answer }] as const] : [];
    });
    return Object.fromEntries(cells);
  }

  /** The least that a trial of the proof takes: a warm-up of each side, and a sample of each. */
  trialSeconds(conf: Conf, farBehind = this.farBehind(conf)): number {
    const waited = this.cells.filter((cell) => !farBehind[cell]);
    const limited = Object.values(farBehind).map(({ limitSeconds }) => limitedCost(limitSeconds));
    const isApart = this.needsOwnApplication(conf);
    // In one application, the present settings warm the JVM for the winner.
    const tuned = this.costsOf(conf, this.cells).map((cost, at) =>
      isApart && waited.includes(this.cells[at] as string) ? cost : { ...cost, first: cost.next },
    );
    // With no present settings before it, the winner's first execution takes about as long as another start.
    const applications = isApart || waited.length === 0 ? 2 : 1;
    const costs = [...this.costsOf({}, waited), ...limited, ...tuned];
    return workSeconds(costs, this.candidates.startSeconds, { applications, passes: 1 });
  }

  /** When the search must end. If there is no time for a proof at all, it has half, and --resume can prove what it finds. */
  end(leader: Conf): number {
    const trial = PROOF_MARGIN * this.trialSeconds(leader);
    const reserve = Math.max(LEAST_TRIALS * trial, Math.min(RESERVED_TRIALS * trial, this.maxSeconds / 2));
    const fits = this.afterFirstPass() + reserve / PROOF_MARGIN < this.maxSeconds;
    return fits ? this.maxSeconds - reserve : this.maxSeconds / 2;
  }

  /** As many of these cells as there is time to race, spread from the short ones to the long. */
  cellsToRace(cells: string[]): string[] {
    const first = (cell: string): number => this.firstSeconds.get(cell) ?? 0;
    const byTime = cells.toSorted((a, b) => first(a) - first(b));
    const passes = (this.end({}) - this.candidates.spentSeconds) / passOf(this.costsOf({}, cells));
    const count = Math.max(LEAST_CELLS, Math.floor((passes / USUAL_PASSES) * cells.length));
    if (count >= cells.length) return cells;
    return Array.from(
      { length: count },
      (_, at) => byTime[Math.floor(((at + 0.5) * cells.length) / count)] as string,
    );
  }

  private afterFirstPass(): number {
    return this.candidates.startSeconds + sum([...this.firstSeconds.values()]);
  }
}
