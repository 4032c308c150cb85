const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A signal that aborts when the time last allowed has passed. */
export class Deadline {
  private readonly controller = new AbortController();
  private timer?: NodeJS.Timeout;
  readonly signal = this.controller.signal;

  allow(seconds: number): void {
    this.clear();
    this.timer = setTimeout(() => this.controller.abort(), Math.min(seconds * 1000, LONGEST_TIMER_MS));
  }

  expire(): void {
    this.controller.abort();
  }

  clear(): void {
    clearTimeout(this.timer);
  }
}
