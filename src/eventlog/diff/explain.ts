// From the changes in single queries to the causes of a whole application's time.
import { groupBy, listSome, sum } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import { queryLabel, type LogQuery } from '../queries.js';
import { weightOf, type WorkChange } from './changes.js';
import type { QueryPair, LogSide } from './pairs.js';
import { bearsOnTime, describeSetting, versionChanges, type SettingChange } from './settings.js';

export interface Explanation {
  /** The likeliest first. */
  causes: WorkChange[];
  /** How much longer the queries that can be compared took. */
  queryMs: number;
  /** The part of that which no measured change could account for. */
  restMs: number;
}

/** A kind of change must account for this share of the difference to be named as a cause. */
const LEAST_SHARE = 0.1;
/** Less than this share of the base's time is what any two runs differ by. */
export const USUAL_NOISE = 0.1;

/** One for each kind and direction, told by its largest case. The weightiest comes first. */
function measuredCauses(pairs: QueryPair[], extraMs: number, baseMs: number): WorkChange[] {
  const cases = pairs
    .filter((pair) => pair.extraMs !== undefined)
    .flatMap((pair) => pair.changes.flatMap((change) => (change.ms === 0 ? [] : { ...change, pair })));
  const causes = [...groupBy(cases, ({ kind, ms }) => `${kind} ${ms > 0}`).values()].map(
    (same): WorkChange => {
      const [largest] = same.toSorted((a, b) => Math.abs(b.ms) - Math.abs(a.ms)) as [(typeof same)[0]];
      const byPair = groupBy(same, ({ pair }) => pair);
      const query = (largest.pair.next ?? largest.pair.base) as LogQuery;
      const otherQueries = byPair.size > 1 ? byPair.size - 1 : undefined;
      const more = otherQueries
        ? `. ${plural(otherQueries, 'other query', 'other queries')} changed likewise`
        : '';
      return {
        kind: largest.kind,
        message: `${queryLabel(query)} (${query.description}) ${largest.message}${more}`,
        otherQueries,
        ms: sum([...byPair].map(([pair, own]) => capped(sum(own.map(({ ms }) => ms)), pair.extraMs ?? 0))),
      };
    },
  );
  const least = LEAST_SHARE * Math.max(Math.abs(extraMs), USUAL_NOISE * baseMs);
  return causes.filter(({ ms }) => Math.abs(ms) >= least).sort((a, b) => weightOf(b) - weightOf(a));
}

/** `ms`, but no more than `most`, which has the same sign. */
function capped(ms: number, most: number): number {
  return Math.abs(ms) > Math.abs(most) ? most : ms;
}

/** What else changed, for time that nothing measured accounts for. */
function suspects(base: LogSide, next: LogSide, settings: SettingChange[], ms: number): WorkChange[] {
  const versions = versionChanges(base.log.app, next.log.app).map(describeSetting).join('; ');
  // Spark sets some options itself, and each version sets others.
  const named = settings.filter(
    (one) => bearsOnTime(one) && !(versions && one.key.endsWith('extraJavaOptions')),
  );
  const keys = named.map(({ key }) => key);
  const listed = named.length > 3 ? `${listSome(keys, 4)} changed` : named.map(describeSetting).join('; ');
  const all: WorkChange[] = [
    { kind: 'version', message: versions, ms, unproven: true },
    { kind: 'setting', message: listed, ms, unproven: true },
  ];
  return all.filter(({ message }) => message);
}

export function explain(
  base: LogSide,
  next: LogSide,
  pairs: QueryPair[],
  settings: SettingChange[],
): Explanation {
  const queryMs = sum(pairs.map(({ extraMs = 0 }) => extraMs));
  const baseMs = sum(base.queries.map(({ ms }) => ms));
  const measured = measuredCauses(pairs, queryMs, baseMs);

  const explained = pairs.map(({ changes, extraMs = 0 }) =>
    capped(sum(changes.map(({ ms }) => ms)), extraMs),
  );
  const restMs = queryMs - sum(explained);
  const isLarge =
    restMs * queryMs > 0 && Math.abs(restMs) >= Math.max(Math.abs(queryMs) / 2, USUAL_NOISE * baseMs);
  const others = isLarge
    ? suspects(base, next, settings, restMs).filter(({ kind }) => !measured.some((one) => one.kind === kind))
    : [];
  const agreeing = measured.filter(({ ms }) => ms * queryMs > 0);
  const failure = ({ analysis: { app } }: LogSide, name: string): WorkChange[] =>
    app.failure ? [{ kind: 'failed', message: `in the ${name}, ${app.failure}`, ms: 0 }] : [];
  const failures = [...failure(next, 'new application'), ...failure(base, 'base')];
  const contrary = measured.filter((one) => !agreeing.includes(one));
  return { causes: [...failures, ...agreeing, ...others, ...contrary], queryMs, restMs };
}
