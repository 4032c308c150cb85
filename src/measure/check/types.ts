import type { StoredAnswer } from '../../answer/stored.js';
import type { Context } from '../../base/context.js';
import type { RunDriver } from '../../driver/types.js';
import type { Cell } from '../../results/types.js';
import type { Journal } from '../journal.js';
import type { Expectation } from '../prepare/expected.js';
import type { ReadyCell } from '../state.js';
import type { Aside } from './aside.js';

/** What checking answers needs. */
export interface Checking {
  dir: string;
  journal: Journal;
  driver: RunDriver;
  /** Absent while a trial's application is open, since another would compete with it. */
  aside?: Aside;
  /** By `expectKey`. */
  expected: Map<string, Expectation>;
  /** The flag, if any, by which the run reads other data than the suite's. */
  otherData?: string;
  context: Context;
}

/** A cell that has given its answer. */
export interface Answered extends StoredAnswer {
  cell: ReadyCell;
  record: Cell;
}
