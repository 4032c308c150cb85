import type { Context } from '../base/context.js';
import type { Step } from '../driver/messages.js';
import type { Method } from '../results/types.js';
import type { Policy } from './policy/types.js';
import type { RunState } from './state.js';

const TICK_MS = 1000;

function describe({ phase, pass }: Step, { mode, adaptive, warmups, samples }: Method): string {
  if (phase === 'warmup') return adaptive ? 'warming up' : `warm-up ${pass} of ${warmups}`;
  if (phase !== 'sample') return 'taking large answers';
  if (mode === 'smoke') return 'running each cell once';
  return adaptive ? 'comparing in blocks' : `timed pass ${pass} of ${samples}`;
}

/** Moves `done` towards 1 at the pace that would get there in `secondsLeft`, so it never goes backwards. */
export function advance(done: number, seconds: number, secondsLeft: number): number {
  return seconds > 0 ? done + ((1 - done) * seconds) / (seconds + Math.max(secondsLeft, 1)) : done;
}

/** Reports where a run is, and how long it has left. */
export class Meter {
  private done = 0;
  private estimatedAt = performance.now();
  private secondsLeft?: number;
  private current = { message: '', detail: '' };
  private ticker?: NodeJS.Timeout;
  private trial = 1;

  constructor(
    private readonly state: () => RunState,
    private readonly policy: Policy,
    private readonly context: Context,
  ) {}

  starting(trial: number, detail: string): void {
    this.trial = trial;
    this.ticker ??= setInterval(() => this.estimate(), TICK_MS);
    this.show('starting Spark', detail);
  }

  readonly onStart = (step: Step): void => this.show(describe(step, this.state().run.method), step.cell);

  stop(): void {
    clearInterval(this.ticker);
    this.ticker = undefined;
  }

  private show(doing: string, detail: string): void {
    const { adaptive, trials } = this.state().run.method;
    const total = adaptive ? '' : ` of ${Math.max(trials, this.trial)}`;
    this.current = { message: `Trial ${this.trial}${total}, ${doing}`, detail };
    this.report();
  }

  private estimate(): void {
    this.secondsLeft = this.policy.secondsLeft(this.state());
    if (this.secondsLeft !== undefined) {
      const now = performance.now();
      this.done = advance(this.done, (now - this.estimatedAt) / 1000, this.secondsLeft);
      this.estimatedAt = now;
    }
    this.report();
  }

  private report(): void {
    const { done, secondsLeft, current } = this;
    this.context.progress({ ...current, done, total: done > 0 ? 1 : undefined, secondsLeft });
  }
}
