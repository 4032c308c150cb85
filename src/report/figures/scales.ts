/** Values this far apart get a log scale, since on a linear one the smallest would be a sliver. */
const LOG_FROM_RATIO = 50;

/** With no precision given, Vega takes one from the step between ticks, and 0.01 can come out as 0. */
export const TICK_FORMAT = ',.9~f';

export interface Plotted {
  value: number;
  low?: number;
  high?: number;
}

export interface Extent {
  log: boolean;
  min: number;
  max: number;
}

export function spansWidely(values: number[], ratio = LOG_FROM_RATIO): boolean {
  return values.length > 0 && Math.max(...values) >= ratio * Math.min(...values);
}

/** The range of an axis. Two trials give huge intervals, which are cut rather than let flatten the rest. */
export function extentOf(estimates: Plotted[], log: boolean): Extent {
  if (estimates.length === 0) return { log: false, min: 0, max: 1 };
  const values = estimates.map(({ value }) => value);
  const highest = Math.max(...estimates.map(({ value, high }) => high ?? value));
  const max = Math.min(highest, Math.max(...values) * (log ? 5 : 2));
  if (!log) return { log, min: 0, max: max * 1.02 };
  const lowest = Math.min(...estimates.map(({ value, low }) => Math.min(low ?? value, value / 1.5)));
  const floor = Math.max(lowest, Math.min(...values) / 5);
  const decade = 10 ** Math.floor(Math.log10(floor));
  const min = [5, 2, 1].map((step) => tidy(step * decade)).find((tick) => tick <= floor) ?? decade;
  return { log, min, max: max * 1.05 };
}

export function clamp(value: number, { min, max }: Extent): number {
  return tidy(Math.min(max, Math.max(min, value)));
}

/** Six digits are more than a figure can show, and keep its spec readable. */
export function tidy(value: number): number {
  return Number(value.toPrecision(6));
}

export function logTicks({ min, max }: Extent, count: number): number[] {
  const ticks = (steps: number[]): number[] => {
    const values: number[] = [];
    for (let power = Math.floor(Math.log10(min)); 10 ** power <= max; power++) {
      values.push(...steps.map((step) => tidy(step * 10 ** power)));
    }
    return values.filter((value) => value >= min && value <= max);
  };
  return ticks([1, 2, 5]).length <= count || ticks([1]).length < 2 ? ticks([1, 2, 5]) : ticks([1]);
}

export function axisTitle({ log }: Extent, title: string): string {
  if (!log) return title;
  return title.endsWith(')') ? `${title.slice(0, -1)}, log scale)` : `${title} (log scale)`;
}

/** Up to six round values within an extent, for what is drawn without Vega. */
export function ticksOf(extent: Extent): number[] {
  if (extent.log) return logTicks(extent, 6);
  const decade = 10 ** Math.floor(Math.log10(extent.max / 6));
  const step = ([1, 2, 5].find((size) => extent.max / (size * decade) < 6) ?? 10) * decade;
  return Array.from({ length: Math.floor(extent.max / step) + 1 }, (_, index) => tidy(index * step));
}
