import { execa } from 'execa';
import { EnvironmentError } from '../base/errors.js';
import { isAtLeast, minorOf, needsOf } from './versions.js';

export interface Python {
  /** An absolute path, past any shim. */
  command: string;
  version: string;
  hasArrow: boolean;
  hasPandas?: boolean;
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
const PROBE =
  'import json,sys;sys.path=[p for p in sys.path if p];v="%d.%d.%d"%sys.version_info[:3];' +
  'h=lambda n:bool(v>"3" and __import__("importlib.util").util.find_spec(n));' +
  'print(json.dumps({"command":sys.executable,"version":v,"hasArrow":h("pyarrow"),"hasPandas":h("pandas")}))';

/** undefined if `command` is no working Python. */
export async function probePython(command: string): Promise<Python | undefined> {
  const { failed, stdout } = await execa(command, ['-c', PROBE], { reject: false });
  const line = failed ? undefined : /^\{"command".*/m.exec(stdout)?.[0];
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
): {
  driver?: PythonChoice;
  executors?: PythonChoice;
} {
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

/** The chosen Python, or else the first on the PATH that this Spark runs on. */
export async function findPython(spark: string, choice?: PythonChoice): Promise<Python> {
  const { least, most } = needsOf(spark).python;
  let unfit: Python | undefined;
  for (const name of choice ? [choice.command] : USUAL_NAMES) {
    const python = await probePython(name);
    if (python && isAtLeast(python.version, least) && (!most || isAtLeast(most, minorOf(python.version))))
      return python;
    unfit ??= python;
  }
  const range = `${least} ${most ? `to ${most}` : 'or later'}`;
  const forDriver =
    choice?.source === 'PYSPARK_PYTHON'
      ? '\nIf it is for executors only, set PYSPARK_DRIVER_PYTHON too.'
      : '';
  const remedy = choice
    ? `Point ${choice.source} at Python ${range}, or unset it.${forDriver}`
    : `Install Python ${range} (apt install python3 python3-venv, or brew install python),\nthen put it on the PATH or set PYSPARK_PYTHON.`;
  if (unfit) {
    const age = isAtLeast(unfit.version, least) ? 'new' : 'old';
    throw new EnvironmentError(
      `Python ${unfit.version} (${unfit.command}) is too ${age}: Spark ${spark} needs ${range}`,
      remedy,
    );
  }
  throw new EnvironmentError(
    choice
      ? `${choice.source} is ${choice.command}, which is not a working Python on this machine`
      : 'Python is not on the PATH, and Spark jobs need it',
    remedy,
  );
}
