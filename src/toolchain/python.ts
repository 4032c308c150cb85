import { delimiter, resolve } from 'node:path';
import { execa } from 'execa';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { isAtLeast, LAST_PYTHON, minorOf, needsOf } from './versions.js';

export interface Python {
  /** An absolute path, past any shim. */
  command: string;
  version: string;
  hasArrow: boolean;
  hasDistutils: boolean;
  /** Debian's cannot make a virtual environment until python3-venv is installed. */
  hasVenv: boolean;
  /** The names of its packages' metadata folders, such as pandas-2.3.3.dist-info. */
  packages: string[];
}

/** A Python that the user named, and the setting they named it in. */
export interface PythonChoice {
  command: string;
  source: string;
}

const USUAL_NAMES = [
  'python3',
  'python3.14',
  'python3.13',
  'python3.12',
  'python3.11',
  'python3.10',
  'python',
];
// Python 2 must be able to run it too, to be told that it is too old.
const PROBE = `
import json, os, sys
sys.path = [folder for folder in sys.path if folder]
def has(name):
    return sys.version_info[0] > 2 and bool(__import__("importlib.util").util.find_spec(name))
folders = [folder for folder in sys.path if os.path.isdir(folder) and os.access(folder, os.R_OK)]
print("probed " + json.dumps({
    "command": sys.executable,
    "version": "%d.%d.%d" % sys.version_info[:3],
    "hasArrow": has("pyarrow"),
    "hasDistutils": has("distutils"),
    "hasVenv": has("ensurepip"),
    "packages": [name for folder in folders for name in os.listdir(folder) if name.endswith("-info")],
}))
`;

/** undefined if `command` is no working Python. */
export async function probePython(command: string): Promise<Python | undefined> {
  const { failed, stdout } = await execa(command, ['-c', PROBE], { reject: false });
  const line = failed ? undefined : /^probed (.*)/m.exec(stdout)?.[1];
  return line ? (JSON.parse(line) as Python) : undefined;
}

function firstChoice(settings: Record<string, string | undefined>): PythonChoice | undefined {
  const [source, command] = Object.entries(settings).find(([, value]) => value) ?? [];
  return source && command ? { source, command } : undefined;
}

/** The Pythons that the user's settings name, by spark-submit's order of precedence. */
export function chosenPythons(
  defaults: Record<string, string>,
  env: NodeJS.ProcessEnv,
): { driver?: PythonChoice; executors?: PythonChoice } {
  const { PYSPARK_DRIVER_PYTHON, PYSPARK_PYTHON } = env;
  const both = { 'spark.pyspark.python': defaults['spark.pyspark.python'] };
  // PYSPARK_DRIVER_PYTHON often names a notebook or a shell, which cannot run a job.
  const interactive = /(jupyter|ipython)[^/]*$/.test(PYSPARK_DRIVER_PYTHON ?? '');
  return {
    driver: firstChoice({
      'spark.pyspark.driver.python': defaults['spark.pyspark.driver.python'],
      ...both,
      PYSPARK_DRIVER_PYTHON: interactive ? undefined : PYSPARK_DRIVER_PYTHON,
      PYSPARK_PYTHON,
    }),
    executors: firstChoice({ ...both, PYSPARK_PYTHON }),
  };
}

/** The usual names as a shell would find them, and then those that an earlier folder of the PATH hides. */
async function* pythonsOnPath(): AsyncGenerator<string> {
  yield* USUAL_NAMES;
  for (const folder of (process.env.PATH ?? '').split(delimiter).filter(Boolean)) {
    for (const command of USUAL_NAMES.map((name) => resolve(folder, name)))
      if (await exists(command)) yield command;
  }
}

export interface PythonWanted {
  choice?: PythonChoice;
  /** With the user's own Spark, bench installs nothing for a Python that has PyArrow. */
  hasSpark?: boolean;
  warn?: (message: string) => void;
}

/** Such as "is too old: Spark 4.3.0 needs 3.11 to 3.14". Undefined if it fits. */
function misfitOf(python: Python, spark: string, hasSpark: boolean): string | undefined {
  const mustInstall = !(hasSpark && python.hasArrow);
  const { least, most = mustInstall ? LAST_PYTHON : undefined } = needsOf(spark).python;
  const needs = `Spark ${spark} needs ${least} ${most ? `to ${most}` : 'or later'}`;
  if (!isAtLeast(python.version, least)) return `is too old: ${needs}`;
  if (most && !isAtLeast(most, minorOf(python.version))) return `is too new: ${needs}`;
  if (mustInstall && !python.hasVenv) return 'has no venv module, which bench installs Spark with';
  return undefined;
}

function remedyFor(spark: string, choice?: PythonChoice): string {
  const { least, most = LAST_PYTHON, best = most } = needsOf(spark).python;
  const wanted = `Python ${least} to ${best} with its venv module`;
  if (!choice) {
    const ways = `apt install python3 python3-venv, brew install python@${best}, or uv python install ${best}`;
    return `Install ${wanted} (${ways}),\nthen put it on the PATH or set PYSPARK_PYTHON.`;
  }
  const forDriver =
    choice.source === 'PYSPARK_PYTHON' ? '\nIf it is for executors only, set PYSPARK_DRIVER_PYTHON too.' : '';
  return `Point ${choice.source} at ${wanted}, or unset it.${forDriver}`;
}

/** The chosen Python, or else the first on the PATH that this Spark runs on in full, or else in part. */
export async function findPython(
  spark: string,
  { choice, hasSpark = false, warn }: PythonWanted = {},
): Promise<Python> {
  const { best } = needsOf(spark).python;
  const runsInFull = ({ version }: Python): boolean => !best || isAtLeast(best, minorOf(version));
  let first: Python | undefined;
  let chosen: Python | undefined;
  for await (const command of choice ? [choice.command] : pythonsOnPath()) {
    const python = await probePython(command);
    first ??= python;
    if (!python || misfitOf(python, spark, hasSpark)) continue;
    if (!chosen || runsInFull(python)) chosen = python;
    // One that the user has set up for their own Spark has their packages, so it is never passed over.
    if (runsInFull(python) || (hasSpark && chosen.hasArrow)) break;
  }
  if (!first) {
    throw new EnvironmentError(
      choice
        ? `${choice.source} is ${choice.command}, which is not a working Python on this machine`
        : 'Python is not on the PATH, and Spark jobs need it',
      remedyFor(spark, choice),
    );
  }
  const misfit = misfitOf(first, spark, hasSpark) ?? `is newer than Spark ${spark} fully supports`;
  const problem = `Python ${first.version} (${first.command}) ${misfit}`;
  if (!chosen) throw new EnvironmentError(problem, remedyFor(spark, choice));
  if (chosen !== first) warn?.(`${problem}. Python ${chosen.version} (${chosen.command}) is used instead.`);
  else if (!runsInFull(chosen)) warn?.(`${problem}. Install Python ${best} to have all of it.`);
  return chosen;
}
