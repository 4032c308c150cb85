import type { Context } from '../base/context.js';
import { scrub } from '../base/scrub.js';
import type { Step } from '../driver/messages.js';
import { provisionalTable, verdictLines } from '../report/terminal/provisional.js';
import { isSmoke } from '../results/cells.js';
import type { Method } from '../results/types.js';
import type { Policy } from './policy/types.js';
import type { RunState } from './state.js';

const TICK_MS = 1000;
/** Making the table competes with what is being timed, so it gets at most this share of a core. */
const TABLE_SHARE = 0.01;

function describe({ phase, pass, screens }: Step, { mode, adaptive, warmups, samples }: Method): string {
  if (screens) return 'finding what changed';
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
  private table = { lines: [] as string[], staleAt: 0 };
  private readonly said = new Set<string>();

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

  finish(): void {
    if (this.current.message) this.context.progress({ message: 'Measured', done: 1, total: 1 });
  }

  /** The gate's verdicts and the advice of tuning are not those of the table, and wait for the end. */
  sayVerdicts(): void {
    const { run } = this.state();
    if (run.against ?? run.tuning) return;
    for (const [key, line] of verdictLines(run)) {
      if (!this.said.has(key)) this.context.note(scrub(line));
      this.said.add(key);
    }
  }

  private readonly tableLines = (): string[] => {
    const began = performance.now();
    if (began >= this.table.staleAt) {
      const lines = provisionalTable(this.state().run).map((line) => scrub(line));
      this.table = { lines, staleAt: began + (performance.now() - began) / TABLE_SHARE };
    }
    return this.table.lines;
  };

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
    const table = isSmoke(this.state().run) ? undefined : this.tableLines;
    this.context.progress({ ...current, done, total: done > 0 ? 1 : undefined, secondsLeft, table });
  }
}
