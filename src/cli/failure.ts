import { explained } from '../api/failure.js';
import { EXIT } from '../base/errors.js';
import { scrub } from '../base/scrub.js';
import { printable } from '../report/escape.js';

/** One error, with its remedy. */
export function failureText(error: unknown): string {
  const { message, remedy, exitCode } = explained(error);
  const label = exitCode === EXIT.interrupted ? '' : 'error: ';
  const text = `${label}${message}\n${remedy ? `${remedy.replace(/^/gm, '  ')}\n` : ''}`;
  return printable(scrub(text));
}

/** Prints the error, and sets the exit code. */
export function fail(error: unknown): void {
  process.stderr.write(failureText(error));
  if (process.env.SPARKBENCH_DEBUG) console.error(error);
  process.exitCode = explained(error).exitCode;
}
