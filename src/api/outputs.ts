// Refuses, before anything runs, an output that would take the place of something that matters.
import { access, constants, stat } from 'node:fs/promises';
import { basename, dirname, relative, sep } from 'node:path';
import { InputError } from '../base/errors.js';
import { exists, isInside } from '../base/files.js';
import { destinationOf, RESULTS_FILE, RUN_FILES, runFolderOf } from '../base/outputs.js';
import { absolute, displayPath } from '../base/paths.js';

const SOURCE = /\.(sql|ya?ml|py|jar|pseudo)$/i;
/** As Spark and Hadoop name them. */
const SETTINGS = /(\.(conf|properties|sh)|-site\.xml)$/i;
/** As deep as a run's own files lie. */
const RUN_DEPTH = 3;
const EXAMPLES: Record<string, string> = {
  '--markdown': 'gate.md',
  '--junit': 'gate.xml',
  '--html': 'history.html',
};

export interface Outputs {
  markdown?: string;
  junit?: string;
  html?: string;
  /** The run folder that is about to be made. */
  out?: string;
}

export interface Inputs {
  files: string[];
  tableFolders?: string[];
}

async function isSameFile(a: string, b: string): Promise<boolean> {
  const [one, other] = await Promise.all([a, b].map((path) => stat(path).catch(() => undefined)));
  return one !== undefined && one.ino === other?.ino && one.dev === other.dev;
}

async function objection(
  path: string,
  out: string | undefined,
  { files, tableFolders = [] }: Inputs,
): Promise<string | undefined> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) return 'is a folder';
  if ((found && !found.isFile()) || /^\/(dev\/(fd\/|std)|proc\/)/.test(path)) return undefined;
  const file = await destinationOf(path);
  if (found && [path, file].some((name) => SOURCE.test(name))) return 'is a query, a suite or a program';
  if (found && [path, file].some((name) => SETTINGS.test(name))) return 'holds settings';
  for (const input of files) if (await isSameFile(file, input)) return 'is one of the inputs';
  // A new file there would become a part of the table.
  for (const folder of tableFolders)
    if (isInside(file, await destinationOf(folder))) return `is in the table's folder ${displayPath(folder)}`;
  const coming = out === undefined ? undefined : await destinationOf(out);
  const run = coming && isInside(file, coming) ? coming : await runFolderOf(file, RUN_DEPTH);
  if (run && (file === run || RUN_FILES.includes(relative(run, file).split(sep)[0] ?? '')))
    return "is a run's own file";
  if (basename(file) === RESULTS_FILE) return "has the name of a run's results";
  let folder = dirname(file);
  while (!(await exists(folder))) folder = dirname(folder);
  // Fails now, as the system's own error, rather than after the measuring.
  await access(found?.size === 0 ? file : folder, constants.W_OK);
  return undefined;
}

export async function checkOutputs(
  { markdown, junit, html, out }: Outputs,
  inputs: Inputs = { files: [] },
): Promise<void> {
  const named = Object.entries({ '--markdown': markdown, '--junit': junit, '--html': html });
  for (const [flag, path] of named) {
    if (path === undefined) continue;
    const cause = await objection(absolute(path), out && absolute(out), {
      ...inputs,
      files: inputs.files.map(absolute),
    });
    if (cause === undefined) continue;
    throw new InputError(
      `${flag} would write to ${displayPath(absolute(path))}, which ${cause}`,
      `Nothing was changed. ${flag} takes the name of the file to write, such as ${EXAMPLES[flag]}.`,
    );
  }
  if (markdown && junit && absolute(markdown) === absolute(junit) && !markdown.startsWith('/dev/'))
    throw new InputError(`--markdown and --junit both name ${markdown}`, 'Give each a file of its own.');
}
