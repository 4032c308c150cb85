import { formatBytes, formatCount, formatPercent } from '../../base/units.js';
import type { Metrics } from '../../eventlog/types.js';
import type { Cell } from '../../results/types.js';
import { median } from '../../stats/basics.js';

/** Smaller changes, as a fraction, are not worth a mention. */
const LEAST_COUNTER_CHANGE = 0.01;

interface Counter {
  metric: keyof Metrics;
  label: string;
  format: (value: number) => string;
  /** The smallest difference that counts, however large it is as a share. */
  least: number;
  followsCores: boolean;
}

const BYTES = { format: formatBytes, least: 10_000 };
const COUNTERS: Counter[] = [
  { metric: 'inputBytes', label: 'bytes read', ...BYTES, followsCores: false },
  { metric: 'inputRecords', label: 'records read', format: formatCount, least: 1, followsCores: false },
  { metric: 'shuffleWriteBytes', label: 'bytes shuffled', ...BYTES, followsCores: true },
  { metric: 'outputBytes', label: 'bytes written', ...BYTES, followsCores: true },
  { metric: 'outputRecords', label: 'records written', format: formatCount, least: 1, followsCores: false },
  { metric: 'outputFiles', label: 'files written', format: formatCount, least: 3, followsCores: true },
  { metric: 'tasks', label: 'tasks', format: formatCount, least: 3, followsCores: true },
];

/** These follow how a file is encoded, and which of its parts a filter can pass over. */
const READ_METRICS: (keyof Metrics)[] = ['inputBytes', 'inputRecords'];

export interface CounterChange {
  counter: Counter;
  /** The medians of the samples. */
  base: number;
  next: number;
}

/** Retried tasks inflate a sample's counters, and lost events deflate them. */
function cleanMetrics(cell: Cell): Metrics[] {
  return cell.samples.flatMap(({ metrics, flags }) => (metrics && !flags?.length ? [metrics] : []));
}

/** The work counters that changed; undefined if a side has no sample to tell by. */
export function counterChanges(
  baseCell: Cell,
  nextCell: Cell,
  sameInput: boolean,
): CounterChange[] | undefined {
  const [baseMetrics, nextMetrics] = [cleanMetrics(baseCell), cleanMetrics(nextCell)];
  if (baseMetrics.length === 0 || nextMetrics.length === 0) return undefined;
  return COUNTERS.flatMap((counter) => {
    if (!sameInput && READ_METRICS.includes(counter.metric)) return [];
    const before = baseMetrics.flatMap((metrics) => metrics[counter.metric] ?? []);
    const after = nextMetrics.flatMap((metrics) => metrics[counter.metric] ?? []);
    // Files are not counted for every cell, nor writes by every release.
    if (before.length === 0 || after.length === 0) return [];
    const [base, next] = [Math.round(median(before)), Math.round(median(after))];
    const large = Math.abs(next - base) >= Math.max(counter.least, base * LEAST_COUNTER_CHANGE);
    // Adaptive execution can give one query several amounts of work, so ranges that overlap are no change.
    const apart = Math.min(...after) > Math.max(...before) || Math.max(...after) < Math.min(...before);
    return large && apart ? [{ counter, base, next }] : [];
  });
}

/** "bytes read: 71 MB, was 9.0 MB (689% more)". */
export function describeCounter({ counter, base, next }: CounterChange): string {
  const share =
    base > 0 ? ` (${formatPercent(Math.abs(next / base - 1))} ${next > base ? 'more' : 'less'})` : '';
  return `${counter.label}: ${counter.format(next)}, was ${counter.format(base)}${share}`;
}
