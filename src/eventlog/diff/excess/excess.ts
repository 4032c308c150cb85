import { groupBy, sum } from '../../../base/lists.js';
import type { Profile, StageProfile } from '../profile.js';

export type ChangeKind =
  | 'cache'
  | 'input'
  | 'files'
  | 'pruning'
  | 'join'
  | 'join-rows'
  | 'shuffle'
  | 'python-udf'
  | 'skew'
  | 'spill'
  | 'gc'
  | 'tasks'
  | 'executors'
  | 'failed-tasks'
  | 'setting'
  | 'version'
  | 'added'
  | 'removed'
  | 'failed';

/** What a cause gives figures for, where a cell's metrics count the same. */
export type Topic = 'reads' | 'writes' | 'shuffles' | 'spills' | 'tasks' | 'joins' | 'executors';

/** A measured way in which one side did more, or did worse, than the other. */
export interface Excess {
  kind: ChangeKind;
  /** Where it is not the usual one of its kind. */
  topic?: Topic;
  /** Said of that side, and of the other. Each completes a sentence that starts with the side's name. */
  message: string;
  reverse: string;
  /** A rough share of that side's time that it could account for. */
  ms: number;
  /** It is worth a mention however little time it took. */
  notable?: boolean;
  /** The other side has no such operator. */
  isNew?: boolean;
  /** Only the times tell which side it is against. */
  eitherWay?: boolean;
}

type Words = Pick<Excess, 'message' | 'reverse'>;

/** The two messages of an excess with two figures. */
export function versus(before: string, own: string, other: string, after = ''): Words {
  return {
    message: `${before} ${own}, not ${other}${after}`,
    reverse: `${before} ${other}, not ${own}${after}`,
  };
}

/** Of an operator that only one side has. */
export function adds(what: string, lacked = what): Words & Pick<Excess, 'isNew'> {
  return { message: `adds ${what}`, reverse: `has no ${lacked}`, isNew: true };
}

/** The part of `ms` that would go if work that grew by `factor` had not. */
export function excessMs(ms: number, factor: number): number {
  return factor > 1 ? ms * (1 - 1 / factor) : 0;
}

/** Undefined if either is unknown. */
export function growth(own: number, other: number): number;
export function growth(own: number | undefined, other: number | undefined): number | undefined;
export function growth(own: number | undefined, other: number | undefined): number | undefined {
  return own === undefined || other === undefined ? undefined : Math.max(own, 1) / Math.max(other, 1);
}

export function inputGrowth(one: Profile, other: Profile): number {
  return Math.max(1, growth(one.inputRows, other.inputRows));
}

type Count = 'tasks' | 'failedTasks' | 'wastedMs' | 'spillBytes' | 'gcMs' | 'runMs';

export const overStages = ({ stages }: Profile, key: Count): number => sum(stages.map((stage) => stage[key]));

/** Dates and numbers in names change from run to run. */
export const withoutNumbers = (text: string): string => text.replace(/\d+/g, '0');

export interface Pairing<T> {
  pairs: [own: T, other: T][];
  own: T[];
  others: T[];
}

/** Pairs off, in order, the items that have the same first key, then those left by the next, and so on. */
export function pairOff<T>(own: T[], others: T[], ...keys: ((item: T) => string)[]): Pairing<T> {
  const left: Pairing<T> = { pairs: [], own, others };
  for (const keyOf of keys) {
    const waiting = groupBy(left.others.toReversed(), keyOf);
    const taken = new Set<T>();
    left.own = left.own.filter((item) => {
      const partner = waiting.get(keyOf(item))?.pop();
      if (partner === undefined) return true;
      left.pairs.push([item, partner]);
      taken.add(partner);
      return false;
    });
    left.others = left.others.filter((item) => !taken.has(item));
  }
  return left;
}

/** Those of the same name, and then whichever are left. */
export function pairByName<T extends { name: string }>(own: T[], others: T[]): Pairing<T> {
  const nameOf = ({ name }: T): string => name;
  return pairOff(own, others, nameOf, () => '');
}

/** Each stage of `one`, with the stage of `other` that does the same, if there is one. */
export function stagePairs(one: Profile, other: Profile): [own: StageProfile, other?: StageProfile][] {
  const { pairs, own } = pairOff(
    one.stages,
    other.stages,
    ({ description }) => description,
    ({ description }) => withoutNumbers(description),
    ({ description }) => description.replace(/\b(scan|write) [^,]+/g, '$1'),
  );
  return [...pairs, ...own.map((stage): [StageProfile] => [stage])];
}

export const inStage = ({ description }: StageProfile): string => `, in the stage "${description}"`;
