import type { Expected } from '../../answer/expected.js';
import type { Context } from '../../base/context.js';
import type { Driver } from '../../driver/types.js';
import type { Journal } from '../journal/journal.js';

/** What checking answers needs. */
export interface Checking {
  dir: string;
  journal: Journal;
  driver: Driver;
  /** By file. */
  expected: Map<string, Expected>;
  context: Context;
}
