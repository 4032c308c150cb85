const SECONDS_IN: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600 };

/** Seconds in "90", "500ms", "10m" or "1h30m"; undefined if it is no positive duration. */
export function parseDuration(text: string): number | undefined {
  const compact = text.replaceAll(' ', '').toLowerCase();
  if (!/^(\d+(\.\d+)?|(\d+(\.\d+)?(ms|s|min|m|h))+)$/.test(compact)) return undefined;
  let seconds = 0;
  for (const [, amount, unit] of compact.matchAll(/([\d.]+)([a-z]*)/g)) {
    seconds += Number(amount) * (SECONDS_IN[unit ?? ''] ?? 1);
  }
  return seconds > 0 ? seconds : undefined;
}

/** A limit or a wait, such as "45 s" or "2 min 30 s". Not for measurements. */
export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${Number(seconds.toFixed(3))} s`;
  const whole = Math.round(seconds);
  const parts = {
    h: Math.floor(whole / 3600),
    min: Math.floor(whole / 60) % 60,
    s: whole < 3600 ? whole % 60 : 0,
  };
  return Object.entries(parts)
    .filter(([, amount]) => amount > 0)
    .map(([unit, amount]) => `${amount} ${unit}`)
    .join(' ');
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];
  let value = bytes;
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= 1000;
  return `${unit > 0 && value < 9.95 ? value.toFixed(1) : Math.round(value)} ${units[unit]}`;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

/** "1 row", "2,000 rows". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** 0.25 as "25%". */
export function formatPercent(fraction: number): string {
  const percent = fraction * 100;
  return `${formatCount(Math.abs(percent) < 10 ? Number(percent.toFixed(1)) : Math.round(percent))}%`;
}
