import type { RunState } from './state.js';
import { apply } from './transitions/apply.js';
import type { JournalEvent } from './transitions/events.js';

/** Holds a run's state as its events arrive. */
export class Journal {
  private current: RunState;

  constructor(
    state: RunState,
    private readonly onEvent?: (event: JournalEvent, newWarnings: string[]) => void,
  ) {
    this.current = state;
  }

  get state(): RunState {
    return this.current;
  }

  add(event: JournalEvent): void {
    const known = this.current.run.warnings.length;
    this.current = apply(this.current, event);
    this.onEvent?.(event, this.current.run.warnings.slice(known));
  }
}
