import { inLines, stoppable, type Display } from '../api/display.js';
import type { Context, Progress } from '../base/context.js';
import { formatDuration } from '../base/units.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;

function liveLine({ message, detail, done, total, secondsLeft }: Progress): string {
  const filled = total ? Math.round(Math.min(1, (done ?? 0) / total) * BAR_WIDTH) : 0;
  const bar = total ? `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ` : '';
  const left = secondsLeft === undefined ? '' : `${formatDuration(Math.ceil(secondsLeft))} left  `;
  return `${bar}${left}${message}${detail ? `: ${detail}` : ''}`;
}

/** The table, cut to fit the terminal, since lines that have scrolled away cannot be written over. */
function fitted(table: string[]): string[] {
  const room = Math.max(0, (process.stderr.rows || Infinity) - 3);
  if (table.length <= room) return table;
  return room === 0 ? [] : [...table.slice(0, room), `  and ${table.length - room} more`];
}

/** Progress and the results so far, which are written over. Lines that stay go above them. */
function liveDisplay(): Display & { clear: () => void } {
  let last = { shown: '', at: 0 };
  let linesAbove = 0;
  const replaceWith = (text: string, above = 0): void => {
    process.stderr.write(`\r${'\x1b[A'.repeat(linesAbove)}\x1b[J${text}`);
    linesAbove = above;
  };
  return {
    ...inLines((line) => replaceWith(`${line}\n`)),
    clear: () => replaceWith(''),
    progress(update) {
      const shown = `${update.message} ${update.detail}`;
      if (shown === last.shown && Date.now() - last.at < REDRAW_MS) return;
      last = { shown, at: Date.now() };
      const table = fitted(update.table?.() ?? []);
      // Wrapping is off while the lines are written, so each takes one row.
      replaceWith(`\x1b[?7l${[...table, liveLine(update)].join('\n')}\x1b[?7h`, table.length);
    },
  };
}

/** Runs a command's work with progress on standard error, and turns Ctrl-C and SIGTERM into its abort signal. */
export async function withContext<T>(work: (context: Context) => Promise<T>): Promise<T> {
  const isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const live = isLive ? liveDisplay() : undefined;
  const display = live ?? inLines((line) => process.stderr.write(`${line}\n`));
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, interrupt);
  try {
    return await stoppable(display, controller.signal, work);
  } finally {
    live?.clear();
    for (const signal of signals) process.off(signal, interrupt);
  }
}
