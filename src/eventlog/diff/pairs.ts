// Each query of one application beside the same query of the other.
import type { Analysis } from '../analysis.js';
import type { LogQuery } from '../queries.js';
import type { EventLog } from '../types.js';
import { changesBetween, type WorkChange } from './changes.js';
import { matchQueries, shapeOf } from './match.js';
import { profileOf, type Profile } from './profile.js';
import { bearsOnTime, canBringAbout, diffSettings, describeSetting, type SettingChange } from './settings.js';

export interface LogSide {
  log: EventLog;
  queries: LogQuery[];
  shapes: Set<string>;
  analysis: Analysis;
}

export interface QueryPair {
  base?: LogQuery;
  next?: LogQuery;
  changes: WorkChange[];
  /** Those that differ between the two queries' sessions. */
  settings?: SettingChange[];
  /** Undefined where a failure or a gap in a log makes the two times no comparison. */
  extraMs?: number;
}

function profile(query: LogQuery): Profile {
  return { ...profileOf(query.scope, query.ms), ...(query.status !== 'complete' && { partial: true }) };
}

/** Adds the settings that could be behind a change. A setting is the whole cause of a number of tasks. */
function withSettings(change: WorkChange, settings: SettingChange[]): WorkChange {
  const behind = settings.filter((one) => bearsOnTime(one) && canBringAbout(one.key, change.kind));
  if (behind.length === 0) return change;
  const message = `${change.message} (${behind.map(describeSetting).join('; ')})`;
  return { ...change, kind: change.kind === 'tasks' ? 'setting' : change.kind, message };
}

function changeOfOutcome(base: LogQuery | undefined, next: LogQuery): WorkChange[] {
  if (!base?.failure === !next.failure) return [];
  const message = next.failure
    ? `fails: ${next.failure}`
    : `does not fail, as the base did: ${base?.failure}`;
  return [{ kind: 'failed', message, ms: 0 }];
}

function diffPair(base: LogQuery, next: LogQuery, settings: SettingChange[]): QueryPair {
  const extraMs = next.ms - base.ms;
  const shorter = extraMs < 0 ? next : base;
  const outcomes = changeOfOutcome(base, next);
  // A query that was cut short is not the faster one. One that took longer all the same can be explained.
  if (shorter.status !== 'complete') return { base, next, changes: outcomes };
  const found = changesBetween(profile(base), profile(next));
  const changes = [...outcomes, ...found.map((change) => withSettings(change, settings))];
  return { base, next, changes, extraMs: base.status === 'failed' ? undefined : extraMs };
}

/** `lacking` is the application that has no such query. */
function diffLone(query: LogQuery, kind: 'added' | 'removed', lacking: LogSide): QueryPair {
  const sides = kind === 'added' ? { next: query } : { base: query };
  const { status, droppedEvents } = lacking.analysis.app;
  // The other may have stopped before it, or its log may have lost it.
  if (status !== 'complete' || droppedEvents || query.status !== 'complete')
    return { ...sides, changes: kind === 'added' ? changeOfOutcome(undefined, query) : [] };
  const extraMs = kind === 'added' ? query.ms : -query.ms;
  const isRepeat = lacking.shapes.has(shapeOf(query));
  const message = {
    added: isRepeat
      ? 'is one more run of a query that the base has too'
      : 'is new: the base has nothing like it',
    removed: isRepeat ? 'is a run of a query that now runs fewer times' : 'is only in the base',
  }[kind];
  return { ...sides, changes: [{ kind, message, ms: extraMs }], extraMs };
}

export function diffQueries(base: LogSide, next: LogSide): QueryPair[] {
  const { pairs, others } = matchQueries(next.queries, base.queries);
  const partners = new Map(pairs);
  const atStart = diffSettings([base.log, base.log.startSettings], [next.log, next.log.startSettings]);
  const compared = next.queries.map((query) => {
    const partner = partners.get(query);
    if (!partner) return diffLone(query, 'added', base);
    const inSession = diffSettings([base.log, partner.settings], [next.log, query.settings]);
    const overridden = ({ key }: SettingChange): boolean =>
      query.settings.has(key) || partner.settings.has(key);
    const settings = [...atStart.filter((change) => !overridden(change)), ...inSession];
    return { ...diffPair(partner, query, settings), settings: inSession };
  });
  return [...compared, ...others.map((query) => diffLone(query, 'removed', next))];
}
