// Says why a setting helps, from the plans and counters that the search saw.
import { changesBetween } from '../../eventlog/diff/changes.js';
import { canBringAbout } from '../../eventlog/diff/settings.js';
import { without } from './climb.js';
import type { Candidates } from './candidates.js';
import type { Conf } from './series.js';

/** The largest change, in a cell that gained if one did. Undefined if nothing was seen that could be put down to this setting. */
export function reasonFor(candidates: Candidates, conf: Conf, key: string): string | undefined {
  const { seen, seconds } = candidates.of(conf);
  // One that was cancelled left no plan. The present settings then stand in, for what this setting can change.
  const isSeen = candidates.of(without(conf, key)).seen.size > 0;
  const others = candidates.of(isSeen ? without(conf, key) : {});
  const pairs = [...seen].flatMap(([cell, sample]) => {
    const other = others.seen.get(cell);
    return other ? { cell, sample, other } : [];
  });
  // A plan that looks better can be slower, and then does not explain the gain.
  const lost = (cell: string): number => Number((seconds.get(cell) ?? 0) > (others.seconds.get(cell) ?? 0));
  const [largest] = pairs
    .flatMap(({ cell, sample: { profile }, other: { profile: before } }) =>
      profile && before
        ? changesBetween(before, profile, -before.ms).map((change) => ({ ...change, cell }))
        : [],
    )
    .filter(({ kind }) => isSeen || canBringAbout(key, kind))
    .sort((a, b) => lost(a.cell) - lost(b.cell) || a.ms - b.ms);
  if (largest) return `${seen.size > 1 ? largest.cell : 'it'} ${largest.message}`;
  if (!isSeen || pairs.length === 0) return undefined;
  return pairs.every(({ sample, other }) => sample.work === other.work)
    ? 'the plans and the work are the same'
    : 'no operator or counter changes much';
}
