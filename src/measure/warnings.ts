import type { Context } from '../base/context.js';

/** Says each warning once, and keeps it for results.json, whichever part of a run gave it. */
export class WarningLog {
  readonly all = new Set<string>();
  readonly context: Context;
  /** Set once the run has a journal. */
  onWarning?: (warning: string) => void;

  constructor(private readonly given: Context) {
    const warn = (warning: string): void => {
      this.say(warning);
      this.onWarning?.(warning);
    };
    this.context = { ...given, warn };
  }

  say(warning: string): void {
    if (!this.all.has(warning)) this.given.warn(warning);
    this.all.add(warning);
  }
}
