import { inLines, stoppable, type Display } from '../api/display.js';
import type { Context, Progress } from '../base/context.js';
import { formatDuration } from '../base/units.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

function liveLine({ message, detail, done, total, secondsLeft }: Progress): string {
  const filled = total ? Math.round(Math.min(1, (done ?? 0) / total) * BAR_WIDTH) : 0;
  const bar = total ? `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ` : '';
  const left = secondsLeft === undefined ? '' : `${formatDuration(Math.ceil(secondsLeft))} left  `;
  return `${bar}${left}${message}${detail ? `: ${detail}` : ''}`;
}

/** Progress as one line, which is written over. */
function liveDisplay(): Display {
  let last = { shown: '', at: 0 };
  return {
    ...inLines((line) => process.stderr.write(`${CLEAR_LINE}${line}\n`)),
    progress(update) {
      const shown = `${update.message} ${update.detail}`;
      if (shown === last.shown && Date.now() - last.at < REDRAW_MS) return;
      last = { shown, at: Date.now() };
      // Wrapping is off while the line is written, so a long one cannot scroll.
      process.stderr.write(`${CLEAR_LINE}\x1b[?7l${liveLine(update)}\x1b[?7h`);
    },
  };
}

/** Runs a command's work with progress on standard error, and turns Ctrl-C and SIGTERM into its abort signal. */
export async function withContext<T>(work: (context: Context) => Promise<T>): Promise<T> {
  const isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const display = isLive ? liveDisplay() : inLines((line) => process.stderr.write(`${line}\n`));
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, interrupt);
  try {
    return await stoppable(display, controller.signal, work);
  } finally {
    if (isLive) process.stderr.write(CLEAR_LINE);
    for (const signal of signals) process.off(signal, interrupt);
  }
}
