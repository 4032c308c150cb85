import { explained } from '../api/failure.js';
import { EXIT } from '../base/errors.js';
import { scrub } from '../base/scrub.js';
import { printable } from '../report/escape.js';

/** Prints one error with its remedy, and sets the exit code. */
export function fail(error: unknown): void {
  const { message, remedy, exitCode } = explained(error);
  const label = exitCode === EXIT.interrupted ? '' : 'error: ';
  const text = `${label}${message}\n${remedy ? `${remedy.replace(/^/gm, '  ')}\n` : ''}`;
  process.stderr.write(printable(scrub(text)));
  if (process.env.SPARKBENCH_DEBUG) console.error(error);
  process.exitCode = exitCode;
}
