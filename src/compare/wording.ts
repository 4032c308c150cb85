import { otherNamed } from '../answer/results.js';
import type { Reservations } from '../answer/types.js';
import { distinct, listSome } from '../base/lists.js';
import { cellLabel, type CellName } from '../results/cells.js';
import type { Cell, Environment } from '../results/types.js';
import type { Interval } from '../stats/estimate.js';
import { boundOf, isCloselyBounded } from '../stats/verdict.js';
import type { Fault } from './types.js';

export function faultText({ message, problem }: Fault): string {
  return problem === undefined ? message : `${message}: ${problem}`;
}

/** "q2 sql executors=2". */
export function cellName(cell: CellName): string {
  return `${cell.query} ${cellLabel(cell)}`;
}

/** What stands beside "agree" or "the same". `sides` are the cells, with what each is called. */
export function reservationTexts(
  { notCompared = [], differing = [], orderNotCompared, largestGap }: Reservations,
  sides: [string, Cell][],
): string[] {
  const whose = (result: string): string | undefined => {
    const having = sides
      .filter(([, { answer }]) => answer && otherNamed(answer, result))
      .map(([side]) => side);
    if (having.length === 0 || having.length === sides.length) return undefined;
    return `only in ${listSome(distinct(having))}`;
  };
  const names = notCompared.map((name) => {
    const why = differing.includes(name) ? 'differs' : whose(name);
    return why ? `${name} (${why})` : name;
  });
  return [
    ...(names.length > 0 ? [`not compared: ${listSome(names, Infinity)}`] : []),
    ...(orderNotCompared ? ['order was not compared'] : []),
    ...(largestGap
      ? [`floats differ by up to ${Number(largestGap.size.toPrecision(3))}, in ${largestGap.column}`]
      : []),
  ];
}

/** A plus marks uncommitted changes. */
export function shortCommit(git: NonNullable<Environment['git']>): string {
  return `${git.commit.slice(0, 8)}${git.dirty ? '+' : ''}`;
}

/** A ratio above 1 as a limit, rounded up so that it stays true: "12%", "2.4x". */
export function formatBound(ratio: number): string {
  if (ratio >= 100) return `${Math.ceil(ratio).toLocaleString('en-US')}x`;
  if (ratio >= 2) return `${Math.ceil(ratio * 10 - 1e-9) / 10}x`;
  return `${Math.max(0, Math.ceil((ratio - 1) * 100 - 1e-9))}%`;
}

/** Such as "within 12%" or "at most 40% slower", for a ratio that is not surely on one side of 1. */
export function describeBound(trials: number, interval: Interval): string {
  return isCloselyBounded(trials, interval)
    ? `within ${formatBound(1 + boundOf(interval))}`
    : `at most ${formatBound(interval.high)} slower`;
}
