import type { Context } from '../base/context.js';
import type { Outcome, Step } from '../driver/types.js';
import type { Method } from '../results/types.js';
import type { PlannedApplication } from './policy/schedule.js';

const TICK_MS = 1000;
const START = 'start';

const keyOf = ({ cell, phase, pass }: Step): string => `${phase} ${pass} ${cell}`;

/** Reports where a run is, and estimates the time left from how long the same steps have taken. */
export class Meter {
  private readonly seconds = new Map<string, number>();
  private readonly began = performance.now();
  private left: (Step | typeof START)[] = [];
  private secondsLeft?: number;
  private current = { since: performance.now(), message: '', detail: '' };
  private application: PlannedApplication = { cells: [], steps: [] };

  constructor(
    private readonly method: Method,
    private readonly context: Context,
  ) {}

  /** Follows `application` while `work` runs it. `later` are the applications still to come after it. */
  async follow<T>(
    application: PlannedApplication,
    later: PlannedApplication[],
    work: () => Promise<T>,
  ): Promise<T> {
    this.application = application;
    this.left = [application, ...later].flatMap(({ steps }) => [START, ...steps] as const);
    const [only, ...others] = application.cells;
    this.show('starting Spark', only && others.length === 0 ? only.id : '');
    const ticker = setInterval(() => this.estimate(), TICK_MS);
    try {
      return await work();
    } finally {
      clearInterval(ticker);
    }
  }

  readonly onOutcome = (outcome: Outcome): void => {
    if (outcome.type === 'ready') this.seconds.set(START, this.elapsed());
    const step = 'step' in outcome ? this.application.steps[outcome.step] : undefined;
    if (!step) return;
    if (outcome.type === 'started') {
      this.left.splice(0, this.left.indexOf(step));
      this.show(this.describe(step), step.cell);
    } else if (outcome.type === 'finished') {
      for (const key of [keyOf(step), step.cell, 'any']) this.seconds.set(key, outcome.seconds);
    } else if (outcome.type !== 'settled') {
      this.left = this.left.filter((other) => other === step || other === START || other.cell !== step.cell);
      this.context.note(`${step.cell} ${outcome.type === 'timeout' ? 'timed out' : 'failed'}`);
    }
  };

  private describe({ phase, pass }: Step): string {
    if (this.method.mode === 'smoke' && phase === 'sample') return 'running each cell once';
    if (phase === 'warmup') return `warm-up ${pass} of ${this.method.warmups}`;
    return phase === 'sample' ? `timed pass ${pass} of ${this.method.samples}` : 'taking large answers';
  }

  private elapsed(): number {
    return (performance.now() - this.current.since) / 1000;
  }

  private show(doing: string, detail: string): void {
    const message = `Trial ${this.application.trial} of ${this.method.trials}, ${doing}`;
    this.current = { since: performance.now(), message, detail };
    this.report();
  }

  private estimate(): void {
    const { seconds } = this;
    const any = seconds.get('any');
    if (any !== undefined) {
      const costs = this.left.map((step) =>
        step === START
          ? (seconds.get(START) ?? 0)
          : (seconds.get(keyOf(step)) ?? seconds.get(step.cell) ?? any),
      );
      this.secondsLeft = costs.reduce((sum, cost) => sum + cost, 0) - Math.min(this.elapsed(), costs[0] ?? 0);
    }
    this.report();
  }

  private report(): void {
    const { secondsLeft, current } = this;
    const done = (performance.now() - this.began) / 1000;
    const total = secondsLeft === undefined ? undefined : done + secondsLeft;
    this.context.progress({ message: current.message, detail: current.detail, done, total, secondsLeft });
  }
}
