/** Runs, tunes and compares from a program. Only `runSuite` and `tuneSuite` need Spark, Java and Python. */
export * from './api/library.js';
export { BenchError, EnvironmentError, InputError, InterruptedError } from './base/errors.js';
export { rankRun, type RankedCell, type Ranking } from './compare/rank.js';
export { summarize, type Summary } from './compare/summary.js';
export type { TableFacts } from './dataset/types.js';
export type { Analysis } from './eventlog/analysis.js';
export type { LogComparison } from './eventlog/diff/logs.js';
export type { Listing } from './eventlog/folder.js';
export type { Cost, Finding, Metrics, Operator, StageSpan, TimeSplit } from './eventlog/types.js';
export type { ComparisonJson } from './report/comparison/json.js';
export { findRun, listRuns, readRun } from './results/store.js';
export * from './results/types.js';
