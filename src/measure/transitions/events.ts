import type { Match, Reservations, TakenAnswer, Varying } from '../../answer/types.js';
import type { Evidence, Execution } from '../../driver/types.js';
import type { Warning } from '../../results/notes.js';
import type { Problem, Retry, Unchecked } from '../../results/types.js';

/** What the check of a query's answers found for one cell. */
export interface Checked {
  cell: string;
  /** Absent if its answer is right. */
  problem?: Problem;
  unchecked?: Unchecked;
  reservations?: Reservations;
  /** The agreed answer, if it was saved. */
  file?: string;
}

/** What holding a cell's later answers to its first found. */
export interface Repeated {
  cell: string;
  /** Absent unless a part of its answer differs from itself. */
  problem?: Problem;
  /** It is compared with nothing else. */
  alone: boolean;
  varying: Varying[];
  floatsVary?: true;
  /** Its floats differ, and their rows could not be compared. */
  unsettled?: true;
}

/** Everything that can happen to a run. Replaying an application's files gives the same events as following it. */
export type JournalEvent =
  | { type: 'opened'; application: string; trial?: number; cells: string[]; startSeconds?: number }
  | { type: 'executed'; application: string; execution: Execution }
  /** Its first answer seems wrong, so its application does not measure it. */
  | { type: 'withdrawn'; cell: string }
  /** The two sides of a cell, with --changed. With no reason to measure them, they are identical. */
  | { type: 'screened'; cells: string[]; because?: string }
  | { type: 'closed'; application: string; evidence: Evidence }
  | { type: 'checked'; cells: Checked[] }
  /** One more execution, outside the trials. */
  | { type: 'answered'; cell: string; application: string; answer: TakenAnswer }
  | ({ type: 'repeated' } & Repeated)
  /** With its twin at the commit of --against. */
  | { type: 'compared'; cell: string; match: Match }
  | { type: 'retried'; cell: string; retry: Retry }
  | { type: 'spent'; seconds: number }
  | { type: 'warned'; warning: Warning }
  | { type: 'completed'; finishedAt: string };
