// Two applications: which queries are the same, what changed in each, and what explains the difference in time.
import { analyse, summaryOf, type Analysis, type QuerySummary } from '../analysis.js';
import type { Price } from '../cost.js';
import { lengthOf, union } from '../intervals.js';
import { queriesOf } from '../queries.js';
import type { EventLog } from '../types.js';
import type { WorkChange } from './changes.js';
import { explain } from './explain.js';
import { shapeOf } from './match.js';
import { diffQueries, type LogSide } from './pairs.js';
import { diffSettings, type SettingChange } from './settings.js';

/** `seconds` is the time that it could account for, roughly: negative if it saves time. */
export interface Reported extends Omit<WorkChange, 'ms' | 'topic'> {
  seconds: number;
}

/** What `bench eventlog BASE NEW` reports, and with --json prints as it is. */
export interface LogComparison {
  base: Analysis;
  new: Analysis;
  /** New less base. */
  difference: {
    /** null unless both applications succeeded. */
    seconds: number | null;
    /** Outside any query: start-up, and the driver's own code. */
    driverSeconds: number;
    /** In the queries that can be compared. */
    querySeconds: number;
    /** The part of that which no measured change could account for. */
    unexplainedSeconds: number;
  };
  /** The likeliest first. */
  causes: Reported[];
  settings: SettingChange[];
  /** In the order of the new application, and then those that only the base has. */
  queries: {
    base: QuerySummary | null;
    new: QuerySummary | null;
    /** New less base. null where a failure or a gap in a log makes that no comparison. */
    extraSeconds: number | null;
    changes: Reported[];
  }[];
}

function reported({ kind, message, unproven, otherQueries, ms }: WorkChange): Reported {
  return { kind, message, unproven, otherQueries, seconds: Math.round(ms) / 1000 };
}

function sideOf(log: EventLog, price?: Price): LogSide {
  const queries = queriesOf(log);
  const shapes = new Set(queries.map((query) => shapeOf(query)));
  return { log, queries, shapes, analysis: analyse(log, price, queries) };
}

function driverMs({ analysis, queries }: LogSide): number {
  return Math.max(0, analysis.app.seconds * 1000 - lengthOf(union(queries.flatMap(({ spans }) => spans))));
}

export function diffLogs(baseLog: EventLog, nextLog: EventLog, price?: Price): LogComparison {
  const [base, next] = [sideOf(baseLog, price), sideOf(nextLog, price)];
  const pairs = diffQueries(base, next);
  const latest = diffSettings([baseLog, baseLog.settings], [nextLog, nextLog.settings]);
  const all = [...pairs.flatMap(({ settings = [] }) => settings), ...latest];
  const settings = [...new Map(all.map((change) => [change.key, change])).values()];
  settings.sort((a, b) => a.key.localeCompare(b.key));
  const { causes, queryMs, restMs } = explain(base, next, pairs, settings);
  const extraMs = 1000 * (next.analysis.app.seconds - base.analysis.app.seconds);
  const bothWhole = [base, next].every(({ analysis }) => analysis.app.status === 'complete');
  return {
    base: base.analysis,
    new: next.analysis,
    difference: {
      seconds: bothWhole ? Math.round(extraMs) / 1000 : null,
      driverSeconds: Math.round(driverMs(next) - driverMs(base)) / 1000,
      querySeconds: queryMs / 1000,
      unexplainedSeconds: restMs / 1000,
    },
    causes: causes.map(reported),
    settings,
    queries: pairs.map((pair) => ({
      base: pair.base ? summaryOf(pair.base) : null,
      new: pair.next ? summaryOf(pair.next) : null,
      extraSeconds: pair.extraMs === undefined ? null : pair.extraMs / 1000,
      changes: pair.changes.map(reported),
    })),
  };
}
