// Other joins, new shuffles, new Python UDFs and a lost cache.
import { sum } from '../../../base/lists.js';
import { formatBytes, plural } from '../../../base/units.js';
import type { JoinProfile, Profile, ShuffleProfile } from '../profile.js';
import {
  adds,
  excessMs,
  growth,
  inputGrowth,
  pairByName,
  pairOff,
  versus,
  type Excess,
  type Pairing,
} from './excess.js';

const TIMES_ROWS = 2;
const TIMES_SHUFFLED = 2;
const LEAST_SHUFFLED_BYTES = 1e6;
/** A shuffle of fewer of the rows that a query reads is the end of an aggregate, and costs little. */
const NOTABLE_SHARE = 0.01;

const on = ({ keys }: JoinProfile): string => keys && `, on ${keys}`;

function pairJoins(one: Profile, other: Profile): Pairing<JoinProfile> {
  return pairOff(
    one.joins,
    other.joins,
    ({ name, keys }) => `${name} ${keys}`,
    ({ keys }) => keys,
    ({ name }) => name,
    () => '',
  );
}

function multiplied(own: JoinProfile, other: JoinProfile, one: Profile): Excess[] {
  const factor =
    (growth(own.rows, other.rows) ?? 0) / Math.max(1, growth(own.inputRows, other.inputRows) ?? Infinity);
  const { rows = 0, inputRows = 0 } = own;
  if (factor < TIMES_ROWS || rows <= inputRows) return [];
  const gives = (join: JoinProfile): string =>
    `${plural(join.rows ?? 0, 'row')} from ${plural(join.inputRows ?? 0, 'row')}`;
  const words = versus(`has a ${own.name} that gives`, gives(own), gives(other), on(own));
  // The stages after it take those rows too.
  const ms = Math.max(own.ms, (one.jobMs * rows) / (rows + one.inputRows));
  return [{ kind: 'join-rows', ...words, ms: excessMs(ms, factor) }];
}

export function joinExcess(one: Profile, other: Profile): Excess[] {
  if (!one.planned || !other.planned) return [];
  const { pairs, own: added } = pairJoins(one, other);
  const changed = pairs.flatMap(([own, before]): Excess[] => {
    const rows = multiplied(own, before, one);
    if (own.name === before.name) return rows;
    const words = {
      message: `joins by ${own.name}, not ${before.name}${on(own)}`,
      reverse: `joins by ${before.name}, not ${own.name}${on(before)}`,
    };
    const ms = Math.max(0, own.ms - before.ms * inputGrowth(one, other));
    return [{ kind: 'join', ...words, ms, notable: true, eitherWay: true }, ...rows];
  });
  const fresh = added.map(({ name, keys, ms }): Excess => {
    const what = `${name}${keys && ` on ${keys}`}`;
    // Its stage does other work too.
    return { kind: 'join', ...adds(`a ${what}`, what), ms: ms / 2, notable: true };
  });
  return [...changed, ...fresh];
}

/** What it shuffles by, whatever engine does it and into however many partitions. */
const keysOf = ({ name }: ShuffleProfile): string => name.replace(/^\w+ /, '').replace(/(, |\()\d+\)$/, '');

/** For work with no plan, whose shuffles are not known. */
function unplannedExcess(one: Profile, other: Profile): Excess[] {
  const [own, before] = [one.shuffleBytes, other.shuffleBytes];
  const factor = growth(own, before) / inputGrowth(one, other);
  if (factor < TIMES_SHUFFLED || own < LEAST_SHUFFLED_BYTES || one.planned !== other.planned) return [];
  const ms = excessMs((one.jobMs * own) / (own + one.inputBytes), factor);
  return [{ kind: 'shuffle', ...versus('shuffles', formatBytes(own), formatBytes(before)), ms }];
}

export function shuffleExcess(one: Profile, other: Profile): Excess[] {
  if (!one.planned || !other.planned) return unplannedExcess(one, other);
  // A join that is new, or is done another way, answers for its own shuffles.
  const joins = pairJoins(one, other);
  const changed = [
    ...joins.own,
    ...joins.pairs.flatMap(([own, before]) => (own.name === before.name ? [] : own)),
  ];
  const isOwn = ({ join }: ShuffleProfile): boolean => !changed.some(({ keys }) => keys === join);
  const largestFirst = (shuffles: ShuffleProfile[]): ShuffleProfile[] =>
    shuffles.toSorted((a, b) => b.rows - a.rows);
  const { pairs, own, others } = pairOff(
    largestFirst(one.shuffles.filter(isOwn)),
    largestFirst(other.shuffles),
    keysOf,
  );
  // A renamed column makes no new shuffle: one of about the same size stands for it.
  const added = own.filter((shuffle) => {
    const twin = others.findIndex(
      ({ rows }) =>
        shuffle.rows < TIMES_SHUFFLED * inputGrowth(one, other) * rows &&
        rows < TIMES_SHUFFLED * shuffle.rows,
    );
    if (twin >= 0) others.splice(twin, 1);
    return twin < 0;
  });
  const cost = ({ ms, rows, inputRows }: ShuffleProfile): number =>
    ms * Math.min(1, rows / Math.max(1, inputRows));
  const fresh = added.map((shuffle): Excess => {
    const amount = `${formatBytes(shuffle.bytes)} in ${plural(shuffle.rows, 'row')}`;
    const words = adds(
      `${shuffle.name}, which shuffles ${amount}`,
      `${shuffle.name}, which shuffled ${amount}`,
    );
    const notable = shuffle.rows >= NOTABLE_SHARE * one.inputRows;
    return { kind: 'shuffle', topic: 'shuffles', ...words, ms: cost(shuffle), notable };
  });
  const grown = pairs.flatMap(([shuffle, before]): Excess[] => {
    const { name, bytes, inputRows } = shuffle;
    const moreInput = Math.max(inputGrowth(one, other), growth(inputRows, before.inputRows));
    const factor = growth(bytes, before.bytes) / moreInput;
    if (factor < TIMES_SHUFFLED || bytes < LEAST_SHUFFLED_BYTES) return [];
    const words = versus('shuffles', formatBytes(bytes), formatBytes(before.bytes), `, in ${name}`);
    return [{ kind: 'shuffle', ...words, ms: excessMs(cost(shuffle), factor) / 2 }];
  });
  return [...fresh, ...grown];
}

export function udfExcess(one: Profile, other: Profile): Excess[] {
  if (!one.planned || !other.planned) return [];
  const { pairs, own } = pairByName(one.udfs, other.udfs);
  const swapped = pairs.flatMap(([udf, before]): Excess[] => {
    if (udf.name === before.name) return [];
    const words = versus('runs Python by', udf.name, before.name);
    const ms = Math.max(0, udf.ms - before.ms);
    return [{ kind: 'python-udf', ...words, ms, notable: true, eitherWay: true }];
  });
  if (!own[0]) return swapped;
  const rows = sum(own.map((udf) => udf.rows ?? 0));
  const words = adds(`${own[0].name}, a Python UDF${rows > 0 ? ` of ${plural(rows, 'row')}` : ''}`);
  const ms = Math.max(...own.map((udf) => udf.ms));
  return [{ kind: 'python-udf', ...words, ms, notable: true }, ...swapped];
}

export function cacheExcess(one: Profile, other: Profile): Excess[] {
  const computesMore = one.scans.length > other.scans.length;
  if (one.cacheHits >= other.cacheHits || !computesMore) return [];
  const words = {
    message: 'computes again what it could read from a cache',
    reverse: 'reads from a cache what it would have computed again',
  };
  return [{ kind: 'cache', ...words, ms: one.jobMs, notable: true }];
}
