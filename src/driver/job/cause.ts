import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { distinct } from '../../base/lists.js';
import type { ProcessExit } from '../../base/process.js';
import type { JobProblem } from '../messages.js';

const TAIL_BYTES = 500_000;
const LONGEST_CAUSE = 400;

const MORE_MEMORY =
  'Raise spark.driver.memory with --conf (spark.executor.memory on a cluster). If the answer is large, use sink: discard.';

const REMEDIES: [RegExp, string][] = [
  [/OutOfMemoryError|Not enough memory|out of memory/i, MORE_MEMORY],
  [
    /No module named|\[PACKAGE_NOT_INSTALLED\]|(Pandas|PyArrow) >= .* must be installed/,
    'Add the package to `requirements` in the suite, or the folder of your own code to `imports`.',
  ],
  [
    /Failed to find (the )?data source: delta\b|ClassNotFoundException: delta\.DefaultSource|EXTERNAL_METADATA_UNSUPPORTED.*'delta'/,
    'bench did not see that the code uses Delta. Add --conf spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension, and it fetches the jar.',
  ],
  [
    /ClassNotFoundException|DATA_SOURCE_NOT_FOUND|CANNOT_LOAD_FUNCTION_CLASS/,
    'Check the name. If it is right, add its library to `packages` or `jars` in the suite.',
  ],
  [
    /TABLE_OR_VIEW_NOT_FOUND\] The table or view `[^`]+`\.`|REQUIRES_SINGLE_PART_NAMESPACE|SCHEMA_NOT_FOUND/,
    'If a file stands for that table, declare it under its whole name, as in --table catalog.database.name=FILE.',
  ],
  [
    /attempt to write a readonly database|unable to open database file/,
    "The fence keeps SQLite from writing beside a database. To read one, open 'file:PATH?immutable=1' with uri=True. To change it, name its folder in --allow-write.",
  ],
  [
    /CalledProcessError/,
    'If the command changes a file outside scratch space, the fence has refused that. --allow-write lets it through.',
  ],
  [/maxResultSize/, 'If the answer is large, use sink: discard. Otherwise raise spark.driver.maxResultSize.'],
  [
    /PYTHON_VERSION_MISMATCH|Python in worker has different version|Cannot run program ".*python/,
    "The executors need the driver's minor version of Python. Set PYSPARK_PYTHON to one that every machine has.",
  ],
];

/** Adds the remedy for a cause that is well known. */
export function withRemedy(problem: JobProblem): JobProblem {
  return {
    ...problem,
    remedy: problem.remedy ?? REMEDIES.find(([cause]) => cause.test(problem.message))?.[1],
  };
}

/** What the worker prints before a step. */
export const stepMark = (step: number): string => `sparkbench step ${step}:`;

/** The end of a log, from the last place that holds `since`. */
export async function logSince(logFile: string, since: string): Promise<string> {
  const start = Math.max(0, (await stat(logFile)).size - TAIL_BYTES);
  const whole = await text(createReadStream(logFile, { start }));
  return whole.slice(since ? Math.max(0, whole.lastIndexOf(since)) : 0);
}

/** What was logged during one of a worker's steps. */
export async function logOfStep(logFile: string, step: number): Promise<string> {
  const log = await logSince(logFile, stepMark(step));
  return log.startsWith(stepMark(step)) ? (log.split(/^sparkbench step \d+:/m)[1] ?? '') : '';
}

/** What Spark and its plug-ins warned of before the first step, without times and levels. */
export async function complaintsIn(logFile: string): Promise<string[]> {
  const start = await text(createReadStream(logFile, { end: TAIL_BYTES })).catch(() => '');
  const lines = start.split(stepMark(0))[0]?.match(/(?<= (?:WARN|ERROR) ).+/g) ?? [];
  return distinct(lines).map((line) => line.slice(0, LONGEST_CAUSE));
}

/** The line that ends a Python trace. Spark may indent the whole trace of a worker. */
const PYTHON_ERROR =
  /^(?<indent> *) {2}File ".*", line \d+.*\n(?:\k<indent> .*\n| *\n)*\k<indent>([A-Za-z_].*)/gm;

/** What a Python worker raised. The errors that carry it to the driver say only that one did. */
function workerError(log: string): string | undefined {
  const errors = [...log.matchAll(PYTHON_ERROR)].map((match) => match[2] ?? '');
  const carrier = errors.findLastIndex((line) => /Py4JJavaError|PythonException/.test(line));
  return carrier < 0 || !log.includes('PythonException') ? undefined : errors[carrier + 1];
}

// From the most telling to the least. Py4J's own errors only say that the JVM has gone.
const CAUSES = [
  /^.*?((?:java\.lang\.OutOfMemoryError|No space left on device).*)$/gm,
  /^(?:Error|Error occurred during initialization of VM\n|Invalid maximum heap size):? ?.*$/gm,
  /^(?:Exception in thread "main" |Caused by: |: )((?:\w+\.)+\w+(?:Exception|Error)\b.*)$/gm,
  /^(?!py4j\.|Connection\w+Error)((?:\w+\.)*\w*(?:Error|Exception): .*)$/gm,
];

/** Why a spark-submit ended without saying so itself. `since` is a line before which the log is of no interest. */
export async function causeOfDeath(logFile: string, exit: ProcessExit, since = ''): Promise<JobProblem> {
  const log = await logSince(logFile, since);
  const found = CAUSES.map((pattern) => [...log.matchAll(pattern)].at(-1)).find(Boolean);
  const ending = exit.signal ? `was stopped by ${exit.signal}` : `exited with code ${exit.code}`;
  const cause = (workerError(log) ?? found?.[1] ?? found?.[0])
    ?.replaceAll('\n', ': ')
    .slice(0, LONGEST_CAUSE);
  return withRemedy({ message: `spark-submit ${ending}${cause ? `: ${cause}` : ''}` });
}
