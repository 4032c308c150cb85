// A query that is swept along several axes: its short labels, and the effect of each axis.
import { distinct } from '../../base/lists.js';
import { effectsOf } from '../../compare/effects.js';
import type { Cell, QueryRecord } from '../../results/types.js';
import { intervalOf } from '../../stats/estimate.js';
import { verdictOf } from '../../stats/verdict.js';
import { formatInterval, formatNumber } from '../format.js';
import { tableOf, type TextTable } from './table.js';

/** The ends of keys that say nothing alone. */
const VAGUE = /^(enabled|size|codec|level|memory|cores|mode|fraction)$/;

/** By key: the end of each Spark setting that tells it from the others. Empty unless a label would have several. */
export function shortAxes(axes: string[]): Map<string, string> {
  const keys = distinct(axes).filter((axis) => axis.startsWith('spark.'));
  const endOf = (key: string, parts: number): string => key.split('.').slice(-parts).join('.');
  const shortened = (key: string): string => {
    let parts = VAGUE.test(endOf(key, 1)) ? 2 : 1;
    const isTaken = (): boolean =>
      axes.some((other) => other !== key && endOf(other, parts) === endOf(key, parts));
    while (endOf(key, parts) !== key && isTaken()) parts++;
    return endOf(key, parts);
  };
  return new Map(keys.length > 1 ? keys.map((key) => [key, shortened(key)]) : []);
}

/** `cells` are the ranked ones of a section. */
export function effectsTable(cells: Cell[], { axes }: QueryRecord): TextTable {
  return tableOf(effectsOf(cells, axes), [
    ['Effect of', ({ axis }) => axis],
    ['Change', ({ value, over }) => `${over} to ${value}`],
    ['Time', ({ ratio }) => `${formatNumber(ratio.value)}x`, 'number'],
    ['95% interval', ({ ratio }) => formatInterval(intervalOf(ratio)), 'number'],
    ['Verdict', ({ ratio }) => verdictOf(ratio), 'verdict'],
    ['Cell by cell', ({ range: [low, high] }) => formatInterval({ low, high }), 'number'],
  ]);
}
