// What the search asks of Spark. It sees no applications, so it can be replayed from a record of these.
import type { TakenAnswer } from '../../answer/types.js';
import type { Profile } from '../../eventlog/diff/profile.js';
import type { Cost } from '../../eventlog/types.js';

/** The settings that a candidate changes. The present settings change none. */
export type Conf = Record<string, string>;

export const confKey = (conf: Conf): string =>
  JSON.stringify(Object.entries(conf).sort(([a], [b]) => (a < b ? -1 : 1)));

/** One execution to make. */
export interface SearchStep {
  conf: Conf;
  /** The id of a cell with the present settings. */
  cell: string;
  /** It is cancelled after this long. */
  limitSeconds?: number;
}

/** Executions that are made back to back, in one application. */
export interface StepSeries {
  steps: SearchStep[];
  /** Executed first, untimed, unless the application has executed them already. */
  warm?: SearchStep[];
  /** It needs a new application. */
  fresh?: boolean;
  /** Its samples need what the event log says of them. */
  inspect?: boolean;
}

export interface SearchSample extends Omit<SearchStep, 'limitSeconds'> {
  seconds: number;
  compileSeconds?: number;
  /** Of the present settings, the first time. */
  answer?: TakenAnswer;
  /** A digest of its plan and its counters. */
  work?: string;
  profile?: Profile;
  cost?: Cost;
}

/** A candidate that is out. `behind` says that it was only cancelled. */
export interface Dropout {
  conf: Conf;
  cell: string;
  reason: string;
  behind?: true;
  /** Its main result is not the right one. `how` may be empty. */
  otherAnswer?: { how: string };
}

export interface SeriesResult {
  /** In order, and without those of a candidate that went out. */
  samples: SearchSample[];
  dropouts: Dropout[];
  executions: number;
  /** All that it took, with starting Spark. */
  seconds: number;
  startSeconds?: number;
}

export interface SeriesRunner {
  /** `answers` are the right ones, by cell. */
  run(series: StepSeries, answers: ReadonlyMap<string, TakenAnswer>): Promise<SeriesResult>;
}
