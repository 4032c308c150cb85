import type { Context, Progress } from '../base/context.js';
import { InterruptedError } from '../base/errors.js';
import { scrub } from '../base/scrub.js';
import { formatDuration } from '../base/units.js';
import { printable } from '../report/escape.js';

const BAR_WIDTH = 20;
const PLAIN_REPEAT_MS = 15_000;

function liveLine({ message, detail, done, total, secondsLeft }: Progress): string {
  const filled = total ? Math.round(Math.min(1, (done ?? 0) / total) * BAR_WIDTH) : 0;
  const bar = total ? `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ` : '';
  const left = secondsLeft === undefined ? '' : `${formatDuration(Math.ceil(secondsLeft))} left  `;
  return `${bar}${left}${message}${detail ? `: ${detail}` : ''}`;
}

function plainLine({ message, done = 0, total }: Progress, repeated: boolean): string {
  if (total) return `${message} (${Math.floor((100 * done) / total)}%)`;
  return repeated ? `${message} (still going)` : message;
}

/** Progress on standard error: one live line on a terminal, plain lines elsewhere. */
function createDisplay(): Omit<Context, 'signal'> & { clear: () => void } {
  const { stderr } = process;
  const live = stderr.isTTY && process.env.TERM !== 'dumb';
  let last = { message: '', at: 0 };
  const clear = (): void => {
    if (live) stderr.write('\r\x1b[K');
  };
  const note = (message: string): void => {
    clear();
    stderr.write(`${printable(message)}\n`);
  };
  return {
    clear,
    note,
    warn: (message) => note(`warning: ${scrub(message)}`),
    progress(update) {
      const now = Date.now();
      const shown = live ? `${update.message} ${update.detail}` : update.message;
      const repeated = shown === last.message;
      if (repeated && now - last.at < (live ? 100 : PLAIN_REPEAT_MS)) return;
      last = { message: shown, at: now };
      // Wrapping is off while the line is written, so a long one cannot scroll.
      if (live) stderr.write(`\r\x1b[K\x1b[?7l${liveLine(update)}\x1b[?7h`);
      else note(plainLine(update, repeated));
    },
  };
}

/** Runs a command's work with progress, and turns Ctrl-C and SIGTERM into its abort signal. */
export async function withContext<T>(work: (context: Context) => Promise<T>): Promise<T> {
  const { clear, ...display } = createDisplay();
  const controller = new AbortController();
  const interrupt = (): void => {
    if (!controller.signal.aborted) display.note('Stopping');
    controller.abort(new InterruptedError());
  };
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, interrupt);
  try {
    return await work({ ...display, signal: controller.signal });
  } catch (error) {
    throw controller.signal.aborted && !(error instanceof InterruptedError) ? new InterruptedError() : error;
  } finally {
    clear();
    for (const signal of signals) process.off(signal, interrupt);
  }
}
