import { shellQuote } from '../base/process.js';
import { formatBytes, formatDuration, formatPercent, plural } from '../base/units.js';
import { shortCommit } from '../compare/wording.js';
import { isTuning, tablesIn } from '../results/cells.js';
import type { Run } from '../results/types.js';
import { facts, type Blocks } from './document.js';
import { adaptiveCounts, priorNote, trialsMeasured } from './notes.js';
import { configText } from './sections.js';

export function conversionNote(run: Run): string {
  const tables = tablesIn(run);
  if (tables.some(({ format }) => format))
    return 'Typed tables were read as they are stored. Any copy of a table was written once, and no sample includes that time.';
  return tables.some((table) => table.csvBytes && table.parquetBytes)
    ? 'CSV and Parquet hold the same rows. Each table was converted once, and no sample includes that time.'
    : 'No table was converted from CSV to Parquet for this run.';
}

/** How the run was measured, as paragraphs for a reader who has only the report. */
export function methodOf(run: Run): string[] {
  const { mode, warmups, samples, seed, timeoutSeconds, precision, adaptive } = run.method;
  const trials = plural(trialsMeasured(run), 'trial');
  if (run.cells.some(({ identical }) => identical) && trialsMeasured(run) === 0)
    return [
      'Each cell was executed once at each commit, to compare what it read, its plan and its answer. None was timed.',
    ];
  const schedule = {
    warm:
      `The run has ${trials}, each in fresh Spark applications: ${plural(warmups, 'untimed pass', 'untimed passes')} ` +
      `over the cells, then ${samples} timed, in an order shuffled from seed ${seed}.`,
    cold:
      `The run has ${trials} of ${plural(samples, 'sample')} a cell, in an order shuffled from seed ${seed}. ` +
      "Every sample had a spark-submit to itself and no warm-up. Spark's start-up is reported separately.",
    smoke:
      'This smoke run executed each cell once to check its answer. Its times include warming up, and rank nothing.',
  }[mode];
  const adaptiveSchedule =
    `The run has ${trials}, each in fresh Spark applications. ${adaptiveCounts(run)} A cell was warmed until its times ` +
    `and the JVM's compiler had settled. Cells were then compared in mirrored blocks, in an order shuffled from seed ${seed}, ` +
    `and comparisons that were still open got more blocks.${priorNote(run)}`;
  const proofSchedule =
    `After the search, the run had ${trials} in fresh Spark applications, and only those give its figures. ` +
    `${adaptiveCounts(run)} Both sides had the same warm-ups${run.tuning?.isBound ? ', except where the present settings were cut short' : ''}. Their order was shuffled from seed ${seed}.`;
  const target = precision
    ? ` Trials were added with the aim of intervals within ${formatPercent(precision)}.`
    : '';
  const estimates = adaptive
    ? "A trial counts as the geometric mean of its samples, less the drift of their blocks, and a cell's time is the " +
      'geometric mean over trials. Ratios are paired by block. Their intervals include the variation between JVMs, and ' +
      'are widened for having been looked at several times. '
    : "A trial counts as the median of its samples, and a cell's time is the geometric mean over trials. Ratios are " +
      'paired by trial. ';
  const statistics =
    estimates +
    'Intervals are 95% t intervals of the logarithms, widened where several cells contend to be the fastest. A cell is ' +
    "slower when its ratio's interval excludes 1 and the gap is 5% or more, and equivalent when that interval lies " +
    `within 5% of 1. Anything else${adaptive ? '' : ', or fewer than three trials,'} is inconclusive. Brackets after a ratio hold its interval.`;
  return [
    isTuning(run) ? proofSchedule : (adaptive ? adaptiveSchedule : schedule) + target,
    'A sample times the query from being built to its last row, on the driver. Job times and work counters come from ' +
      `Spark's event log. The time-out was ${formatDuration(timeoutSeconds)}. A cell with a wrong answer is never ranked.`,
    ...(mode === 'smoke' ? [] : [statistics]),
  ];
}

export function environmentOf({ environment: env, startedAt, presets = {} }: Run): Blocks {
  const { git, benchConf = {} } = env;
  const known = Object.entries({
    Started: startedAt.replace(/T(\d\d:\d\d).*Z$/, ' $1 UTC'),
    Spark: `${env.spark} on ${env.master}`,
    Storage: env.storage === 'hdfs' ? `HDFS, read through ${env.protocol}://` : 'local files',
    "Driver's machine": `${env.cpu}, ${plural(env.cores, 'core')}, ${formatBytes(env.memoryBytes)} of memory`,
    System: env.os,
    Software: `Java ${env.java}, Python ${env.python}, Node ${env.node}, sparkbench ${env.bench}`,
  });
  const uncommitted = git?.dirty ? ', with uncommitted changes' : '';
  if (git) known.push(['Commit', shortCommit({ ...git, dirty: false }) + uncommitted]);
  for (const [name, added] of Object.entries(presets))
    known.push([`Preset ${name}`, configText(added, ', ')]);
  if (Object.keys(benchConf).length > 0) known.push(['Set by bench', configText(benchConf, ', ')]);
  return facts([...known, ...Object.entries(env.conf)]);
}

export function commandOf(run: Run): string {
  return run.command.map(shellQuote).join(' ');
}
