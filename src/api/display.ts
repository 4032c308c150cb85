// How a command or a program hears of long work, and stops it.
import type { Context, Progress } from '../base/context.js';
import { InterruptedError } from '../base/errors.js';
import { scrub } from '../base/scrub.js';
import { printable } from '../report/escape.js';

export type Display = Omit<Context, 'signal'>;

const REPEAT_MS = 15_000;

function plainLine({ message, done = 0, total }: Progress, repeated: boolean): string {
  if (total) return `${message} (${Math.floor((100 * done) / total)}%)`;
  return repeated ? `${message} (still going)` : message;
}

/** Gives progress, notes and warnings as plain lines. */
export function inLines(say: (line: string) => void): Display {
  const note = (message: string): void =>
    printable(message)
      .split('\n')
      .forEach((line) => say(line));
  let last = { message: '', at: 0 };
  return {
    note,
    warn: (message) => note(`warning: ${scrub(message)}`),
    progress(update) {
      const repeated = update.message === last.message;
      if (repeated && Date.now() - last.at < REPEAT_MS) return;
      last = { message: update.message, at: Date.now() };
      note(plainLine(update, repeated));
    },
  };
}

/** Whatever fails once `stop` has been given fails as an interrupt. */
export async function stoppable<T>(
  display: Display,
  stop: AbortSignal | undefined,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  if (stop?.aborted) throw new InterruptedError();
  const controller = new AbortController();
  const interrupt = (): void => {
    display.note('Stopping');
    controller.abort(new InterruptedError());
  };
  stop?.addEventListener('abort', interrupt);
  try {
    return await work({ ...display, signal: controller.signal });
  } catch (error) {
    throw controller.signal.aborted && !(error instanceof InterruptedError) ? new InterruptedError() : error;
  } finally {
    stop?.removeEventListener('abort', interrupt);
  }
}
