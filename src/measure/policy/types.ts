import type { Step } from '../../driver/messages.js';
import type { ReadyCell, RunState } from '../state.js';

export type Action =
  /** Starts applications, one for each list of cells. They stay alive together. */
  | { type: 'open'; trial: number; applications: ReadyCell[][] }
  /** Each step goes to the open application that holds its cell. */
  | { type: 'run'; steps: Step[] }
  | { type: 'close' }
  | { type: 'done'; warnings: string[] };

/** Decides what to measure. It is pure: all that it knows is in the state, so a resumed run needs nothing more. */
export interface Policy {
  next(state: RunState): Action;
  /** What the run will take, to follow "15 cells, ". */
  announce(state: RunState): string;
  /** Undefined until there is something to tell by. */
  secondsLeft(state: RunState): number | undefined;
}
