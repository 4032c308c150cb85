/** Reads run folders from a program. Nothing here needs Spark, Java or Python. */
export { BenchError, InputError } from './base/errors.js';
export { rankRun, type RankedCell, type Ranking } from './compare/rank.js';
export { summarize, type Summary } from './compare/summary.js';
export type { TableFacts } from './dataset/types.js';
export type { Finding, Metrics, StageSpan, TimeSplit } from './eventlog/types.js';
export { findRun, listRuns, readRun } from './run/store.js';
export * from './run/types.js';
