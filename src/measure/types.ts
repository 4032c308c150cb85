import type { Expected } from '../answer/expected.js';
import type { Context } from '../base/context.js';
import type { JobCell, JobTable, Runtime } from '../driver/types.js';
import type { Cell, Method, Run } from '../results/types.js';
import type { PlannedCell } from '../suite/matrix/cells.js';
import type { Sink } from '../suite/model/types.js';

/** What the user asked `bench run` for. Durations are in seconds. */
export interface Request {
  query?: string[];
  variant?: string[];
  param?: Record<string, string>;
  vary?: Record<string, string[]>;
  conf?: Record<string, string>;
  sink?: Sink;
  ordered?: boolean;
  scale?: number;
  data?: string;
  table?: Record<string, string>;
  skipBadRows?: boolean;
  trials?: number;
  warmups?: number;
  samples?: number;
  cold?: boolean;
  smoke?: boolean;
  timeout?: number;
  seed?: number;
  precision?: number;
  maxTime?: number;
  cluster?: boolean;
  master?: string;
  hdfs?: string;
  datanode?: string;
  spark?: string;
  against?: string;
}

/** A cell while it is measured: what to run, where, and the record that its results go into. */
export interface LiveCell {
  /** Its name in jobs and messages. */
  id: string;
  planned: PlannedCell;
  /** It belongs to the suite at the commit of --against. */
  against: boolean;
  job: JobCell;
  runtime: Runtime;
  /** Cells with the same key can share an application. */
  applicationKey: string;
  /** It has start-up settings of its own, so it is to blame if Spark cannot start. */
  ownStartup: boolean;
  record: Cell;
}

/** A run in progress. */
export interface Measurement {
  dir: string;
  run: Run;
  cells: LiveCell[];
  datasets: Record<string, Record<string, JobTable>>;
  /** By file. */
  expected: Map<string, Expected>;
  context: Context;
}

export type Passes = Pick<Method, 'mode' | 'warmups' | 'samples' | 'seed'>;
