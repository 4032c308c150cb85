import type { Sink } from '../suite/model/types.js';

/** What the user asked `bench run` for. Durations are in seconds. */
export interface Request {
  query?: string[];
  variant?: string[];
  all?: boolean;
  param?: Record<string, string>;
  var?: Record<string, string>;
  vary?: Record<string, string[]>;
  conf?: Record<string, string>;
  sink?: Sink;
  ordered?: boolean;
  orderedBy?: string[];
  unordered?: boolean;
  tiesAtLimit?: boolean;
  key?: string[];
  ignore?: string[];
  reference?: string;
  scale?: number;
  data?: string;
  table?: Record<string, string>;
  tableKey?: Record<string, string>;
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
  preset?: string;
  allowWrite?: string[];
  against?: string;
  changed?: boolean;
  /** The gate's, which decides how exact the ratios of --against must be. */
  threshold?: number;
  totalThreshold?: number;
  /** The settings that cells may be given after the set-up, and whether a number of executors is among them. */
  laterKeys?: string[];
  laterExecutors?: boolean;
}

/** The flag by which a run reads other data than its suite's. */
export function otherDataOf({ data, table, scale }: Request): string | undefined {
  if (data !== undefined) return '--data';
  if (table !== undefined) return '--table';
  return scale === undefined ? undefined : '--scale';
}
