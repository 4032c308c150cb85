// What a run starts from: its own arguments and settings or, when it is resumed, those that it recorded.
import { resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { absolute, currentFolder, displayPath } from '../base/paths.js';
import { redactWord } from '../base/secrets.js';
import type { StoredRun } from '../compare/types.js';
import type { RunOrder } from '../measure/start.js';
import { isTuning } from '../results/cells.js';
import { openRun } from './compare.js';
import { flagOf } from './options/flags.js';
import type { RunSettings } from './options/schema.js';
import { fitsStored, missingSecret, withSecretsGiven } from './stored-flags.js';

// These say only what to do with the results, so --resume takes new ones.
const OUTPUT_FLAGS = ['out', 'resume', 'json', 'markdown', 'junit', 'watch'];

/** Their secrets are removed as the run is written. */
function kept(flags: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => !OUTPUT_FLAGS.includes(name)));
}

/** A partial run's own arguments and flags, in the folder that it was started from. Secrets must be given again. */
async function resumed<S extends RunSettings>(
  { dir, run: { resume } }: StoredRun,
  givenArgs: string[],
  given: S,
  mayChange: string[],
): Promise<{ args: string[]; settings: S; cwd: string }> {
  if (!resume) throw new InputError(`${displayPath(dir)} does not record its settings`, 'Start a new run.');
  const isOwn = (arg: string): boolean =>
    resume.args.some((own) => own === arg || resolve(resume.cwd, own) === absolute(arg));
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
      `--resume keeps the run's own settings, and ${flagOf(changed)} differs from them`,
      `Leave out ${flagOf(changed)}, or start a new run.`,
    );
  }
  const missing = missingSecret(now);
  if (missing)
    throw new InputError('the run used a secret, which was not stored', `Give it again, with ${missing}`);
  // The folder may have moved with its files. If not, the suite or the data will be found missing or changed.
  const cwd = (await exists(resume.cwd)) ? resume.cwd : currentFolder();
  return { args: resume.args, settings: flags, cwd };
}

/** The run that --resume names, if it is given. */
export async function openPartial(
  { resume }: RunSettings,
  command: 'run' | 'tune',
): Promise<StoredRun | undefined> {
  if (resume === undefined) return undefined;
  const partial = await openRun(resume);
  const own = isTuning(partial.run) ? 'tune' : 'run';
  if (own === command) return partial;
  throw new InputError(
    `${displayPath(partial.dir)} is ${own === 'tune' ? 'a' : 'not a'} run of bench tune`,
    `Finish it with bench ${own} --resume.`,
  );
}

/** `words` are those of the command. `mayChange` are the settings that a resumed run can be given anew. */
export async function orderFor<S extends RunSettings>(
  partial: StoredRun | undefined,
  givenArgs: string[],
  given: S,
  words: string[],
  mayChange: string[] = [],
): Promise<{ cwd: string; order: Omit<RunOrder, 'onStart'> & { request: S } }> {
  const { args, settings, cwd } = partial
    ? await resumed(partial, givenArgs, given, mayChange)
    : { args: givenArgs, settings: given, cwd: currentFolder() };
  if (args.length === 0)
    throw new InputError(
      'no suite is named',
      `Try \`bench ${words[0]} part1\`, a suite.yaml, or SQL files. \`bench list\` shows the built-in suites.`,
    );
  // --out could not be used twice.
  const repeatable = words.filter((word, at) => !/^--out(=|$)/.test(word) && words[at - 1] !== '--out');
  const recorded = { command: ['bench', ...repeatable.map(redactWord)], flags: kept(settings) };
  return {
    cwd,
    order: { args, request: settings, recorded, out: partial?.dir ?? given.out, partial: partial?.run },
  };
}
