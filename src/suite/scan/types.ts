import type { ScanProblem } from './tokens.js';

/** A name that is not `certain` may be something else, such as a CTE or a struct's field. */
export interface Mention {
  name: string;
  offset: number;
  certain: boolean;
}

/** What a variant's source shows without being run. It errs towards more tables and parameters. */
export interface Scan {
  problems: ScanProblem[];
  /** Absent if it may read any table. */
  tables?: Mention[];
  params: Mention[];
  /** Everything that could be the name of a table, CTE or alias. */
  names: string[];
}
