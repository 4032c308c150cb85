import { resolve } from 'node:path';
import { errorCode, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { redactWord } from '../../base/secrets.js';
import type { StoredRun } from '../../compare/types.js';
import type { Order } from '../../measure/run.js';
import type { RunFlags } from '../commands/run.js';
import { fitsStored, missingSecret, withSecretsGiven } from './secrets.js';

// These say only what to do with the results, so --resume takes new ones.
const OUTPUT_FLAGS = ['out', 'resume', 'json', 'markdown', 'junit'];

const asFlag = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Their secrets are removed as the run is written. */
function kept(flags: RunFlags): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => !OUTPUT_FLAGS.includes(name)));
}

/** The command without --out, which could not be used twice. */
export function recordOf(flags: RunFlags): Order['recorded'] {
  const words = process.argv
    .slice(2)
    .filter((word, at, all) => !/^--out(=|$)/.test(word) && all[at - 1] !== '--out');
  return { command: ['bench', ...words.map(redactWord)], flags: kept(flags) };
}

export function checkArguments(args: string[], command = 'run'): void {
  if (args.length === 0) {
    throw new InputError(
      'no suite is named',
      `Try \`bench ${command} part1\`, a suite.yaml, or SQL files. \`bench list\` shows the built-in suites.`,
    );
  }
}

/** A partial run's own arguments and flags, in the folder that it was started from. Secrets must be given again. */
export function resumeWith(
  { dir, run: { resume } }: StoredRun,
  givenArgs: string[],
  given: RunFlags,
  mayChange: string[] = [],
): { args: string[]; flags: RunFlags } {
  if (!resume) throw new InputError(`${displayPath(dir)} does not record its settings`, 'Start a new run.');
  const isOwn = (arg: string): boolean =>
    resume.args.some((own) => own === arg || resolve(resume.cwd, own) === resolve(arg));
  if (!givenArgs.every(isOwn)) {
    throw new InputError(
      `${displayPath(dir)} is a run of ${resume.args.join(' ')}`,
      'Leave out the suite: --resume knows it.',
    );
  }
  const flags = withSecretsGiven(resume.flags, given);
  const now = kept(flags);
  const changed = Object.keys(now).find(
    (name) => !mayChange.includes(name) && !fitsStored(now[name], resume.flags[name]),
  );
  if (changed) {
    throw new InputError(
      `--resume keeps the run's own settings, and ${asFlag(changed)} differs from them`,
      `Leave out ${asFlag(changed)}, or start a new run.`,
    );
  }
  const missing = missingSecret(now);
  if (missing)
    throw new InputError('the run used a secret, which was not stored', `Give it again, with ${missing}`);
  try {
    process.chdir(resume.cwd);
  } catch (error) {
    // The folder may have moved with its files. If not, the suite or the data will be found missing or changed.
    if (errorCode(error) !== 'ENOENT') throw error;
  }
  return { args: resume.args, flags };
}
