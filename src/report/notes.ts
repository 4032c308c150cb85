import { formatBytes, formatPercent, plural } from '../base/units.js';
import { disturbanceOf } from '../compare/drift.js';
import { isUnsettled, stillFalling, trialValues } from '../compare/summary.js';
import { cellName } from '../compare/wording.js';
import { formatSeconds, present } from './format.js';
import { isSmoke, isTimed, isTuning, tablesIn } from '../results/cells.js';
import type { Cell, Run, Sample, Unchecked } from '../results/types.js';
import { distinct, groupBy, listSome, tally } from '../base/lists.js';
import { PRIOR } from '../stats/prior.js';
import { LEAST_TRIALS } from '../stats/verdict.js';

/** The trials that have samples, which in a partial run are fewer than were planned. */
export function trialsMeasured(run: Run): number {
  return distinct(run.cells.flatMap((cell) => cell.samples.map((sample) => sample.trial))).length;
}

/** Such as "2 to 14 warm-ups": the fewest and the most that a cell had in one trial. */
function rangeOf(run: Run, pick: (cell: Cell) => { trial: number }[], noun: string): string {
  const timed = run.cells.filter(({ identical }) => !identical);
  const trials = timed.flatMap((cell) => [...groupBy(pick(cell), ({ trial }) => trial).values()]);
  const counts = distinct(trials.map(({ length }) => length)).sort((a, b) => a - b);
  const most = plural(counts.at(-1) ?? 0, noun);
  return counts.length > 1 ? `${counts[0]} to ${most}` : most;
}

/** How many executions an adaptive run gave its cells, and how warm that got them. */
export function adaptiveCounts(run: Run): string {
  const samples = rangeOf(run, (cell) => cell.samples, 'sample');
  const warmed = run.cells.filter((cell) => cell.warmups?.length && cell.samples.length > 0);
  if (warmed.length === 0) return `In each, a cell had ${samples}.`;
  const counts = `In each, a cell had ${rangeOf(run, (cell) => cell.warmups ?? [], 'warm-up')} and ${samples}.`;
  // A proof does not record whether its cells had settled.
  if (isTuning(run)) return counts;
  const steady = warmed.filter((cell) => !isUnsettled(cell)).length;
  const which =
    steady === warmed.length
      ? 'Every cell was'
      : `${steady} of ${plural(warmed.length, 'cell')} ${steady === 1 || warmed.length === 1 ? 'was' : 'were'}`;
  return `${counts} ${which} warmed in full.`;
}

/** Empty unless a ratio of an adaptive run rests on the prior for JVMs. */
export function priorNote(run: Run): string {
  const timed = run.cells.filter(isTimed);
  const few = timed.filter((cell) => trialValues(cell).size < LEAST_TRIALS);
  if (few.length === 0 || timed.length < 2) return '';
  const which = few.length === timed.length ? 'With' : `For ${plural(few.length, 'cell')} with`;
  return ` ${which} fewer than ${LEAST_TRIALS} trials, JVMs are taken to differ by ${formatPercent(PRIOR.betweenJvms)}, so only a wide gap gets a verdict.`;
}

function timingNote(run: Run): string {
  const { mode, warmups, samples } = run.method;
  const trials = plural(trialsMeasured(run), 'trial');
  if (mode === 'smoke')
    return 'Smoke run: each cell ran once with no warm-up, so there are no verdicts, ratios or charts.';
  if (trialsMeasured(run) === 0) return 'No cell was timed.';
  if (run.method.adaptive)
    return `Warm timings, adaptive: ${trials}. ${adaptiveCounts(run)}${priorNote(run)}`;
  if (mode === 'cold') {
    return `Cold timings: ${trials} of ${plural(samples, 'sample')}, each in its own spark-submit. Start-up is not in the time.`;
  }
  return `Warm timings: ${trials} of ${plural(samples, 'sample')}, after ${plural(warmups, 'warm-up pass', 'warm-up passes')}.`;
}

function platformNote({ environment: { spark, preset, master, storage } }: Run): string {
  return `Spark ${spark}${preset ? ` with preset ${preset}` : ''} on ${master}, reading ${storage === 'hdfs' ? 'HDFS' : 'local files'}.`;
}

/** Empty unless some of the data was generated. */
export function syntheticNote(run: Run, cells = run.cells): string {
  const datasets = distinct(cells.map((cell) => cell.dataset)).map((key) => ({
    scale: /^scale-(.+)/.exec(key)?.[1],
    tables: Object.values(run.datasets[key] ?? {}),
  }));
  const tables = datasets.flatMap((dataset) => dataset.tables);
  if (!tables.some((table) => table.synthetic)) return '';
  const scales = datasets.flatMap(({ scale }) => scale ?? []);
  const size = scales.length > 0 ? ` at scale ${listSome(scales)}` : '';
  return `${tables.every((table) => table.synthetic) ? 'Synthetic' : 'Partly synthetic'} data${size}.`;
}

export function sharedCoresNote({ environment: { localCores } }: Run, cells: Cell[]): string {
  const counts = cells.flatMap((cell) => cell.config.executors ?? []).map(Number);
  if (localCores === undefined || counts.length === 0) return '';
  const crowded = Math.max(...counts) > localCores ? ', so the ideal speed-up was out of reach' : '';
  return `Executors shared the ${plural(localCores, 'core')} of one machine${crowded}.`;
}

function expectNote({ queries }: Run): string {
  const held = queries.filter(({ expect }) => expect).map(({ id }) => id);
  if (held.length === 0) return '';
  return `${held.length < queries.length ? `The answers of ${listSome(held)}` : 'All answers'} were held to expected ones.`;
}

/** What each layout costs, to set against the times of its cells. */
function layoutNotes(run: Run): string[] {
  const several = Object.keys(run.datasets).length > 1;
  return tablesIn(run).flatMap(({ dataset, table, layouts = {} }) =>
    Object.entries(layouts).map(
      ([name, { bytes, files, writeSeconds }]) =>
        `Layout ${name} of ${table}${several ? ` (${dataset})` : ''} is ${formatBytes(bytes)} in ${plural(files, 'file')}, and took ${formatSeconds(writeSeconds)} to write.`,
    ),
  );
}

/** What was measured, how and where. */
export function runNotes(run: Run): string[] {
  const notes = [timingNote(run), platformNote(run), syntheticNote(run), run.note];
  return present(...notes, expectNote(run), layoutNotes(run));
}

/** The same, for a table that may be used alone. */
export function measuredNote(run: Run): string {
  return [...runNotes(run), ...(run.status === 'partial' ? ['Partial run.'] : [])].join(' ');
}

const FLAGS: Record<NonNullable<Sample['flags']>[number], string> = {
  'failed-tasks': 'had failed tasks',
  'lost-executor': 'lost an executor',
  'dropped-events': 'lost events, so metrics may be too low',
};

const UNCHECKED: Partial<Record<Unchecked, string>> = {
  writes: 'answer unchecked: what it writes is not compared',
  'not-deterministic': 'answer unchecked: the query is not deterministic',
  'no-query': 'answer unchecked: it has no result that can be compared',
  sums: 'answer unchecked: its rows could not be compared',
};

/** What limits the trust in one cell, such as "2 of 6 samples had failed tasks". Its warnings name it, and need no `prefix`. */
export function cellCautions({ samples, status, unchecked, warnings = [] }: Cell, prefix = ''): string[] {
  const flags = [...tally(samples.flatMap((sample) => sample.flags ?? []))].map(
    ([flag, count]) => `${count} of ${plural(samples.length, 'sample')} ${FLAGS[flag]}`,
  );
  const reason = status === 'ok' && unchecked && UNCHECKED[unchecked];
  return [...warnings, ...present(reason, flags).map((caution) => prefix + caution)];
}

function partialNote(run: Run): string {
  if (run.status === 'complete') return '';
  const empty = run.cells.filter(
    (cell) => cell.status === 'pending' && cell.samples.length === 0 && !cell.identical,
  ).length;
  const unmeasured = empty > 0 ? `, and ${empty} of ${plural(run.cells.length, 'cell')} had no sample` : '';
  const advice = run.resume ? ` Finish it with bench ${isTuning(run) ? 'tune' : 'run'} --resume.` : '';
  return `Partial run: it stopped before its end${unmeasured}.${advice}`;
}

function identicalNote({ cells, against }: Run): string {
  const count = cells.filter(({ identical, status }) => identical && status === 'ok').length;
  if (count === 0) return '';
  return `Identical at ${against?.ref}, and so neither timed nor ranked: ${count} of ${plural(cells.length, 'cell')} (--changed).`;
}

function skippedNotes(run: Run): string[] {
  return tablesIn(run).flatMap(({ table, skippedRows }) =>
    skippedRows ? `Skipped ${plural(skippedRows, 'broken row')} of table ${table}.` : [],
  );
}

/** Those that stand beside no cell. Empty answers are named together, since a long suite on small data has dozens. */
function runWarnings({ cells, warnings, typedWarnings }: Run): string[] {
  const empty = typedWarnings.filter((warning) => warning.kind === 'empty-answer');
  const joined = empty.length < 3 ? [] : empty;
  const shownElsewhere = new Set([
    ...cells.flatMap((cell) => cell.warnings ?? []),
    ...joined.map(({ message }) => message),
  ]);
  const rest = warnings.filter((warning) => !shownElsewhere.has(warning));
  if (joined.length === 0) return rest;
  const names = joined.map(({ name }) => name);
  return [
    `the answers of ${listSome(names, Infinity)} are empty or hold only nulls, so agreement proves little. Check their parameters and data.`,
    ...rest,
  ];
}

/** Everything that limits how far the figures can be trusted. */
export function cautions(run: Run): string[] {
  const measured = run.cells.filter(isTimed);
  const { adaptive, mode, warmups } = run.method;
  const isUnwarmed = mode === 'warm' && !adaptive && warmups === 0;
  const falling = adaptive ? [] : measured.filter(stillFalling).map(cellName);
  const unsettled = measured.filter(isUnsettled).map(cellName);
  const fewTrials =
    !isSmoke(run) && measured.length > 1 && trialsMeasured(run) < LEAST_TRIALS && !isTuning(run);
  const writers = run.cells.filter(({ writes }) => writes === 'outside').map(cellName);
  const notes = present(
    partialNote(run),
    skippedNotes(run),
    identicalNote(run),
    fewTrials &&
      !adaptive &&
      `With fewer than ${LEAST_TRIALS} trials every verdict is inconclusive. Raise --trials.`,
    unsettled.length > 0 &&
      `Time ran out before ${listSome(unsettled, 4)} had warmed up, which makes short queries seem slower. Allow more with --max-time.`,
    isUnwarmed &&
      'With no warm-up, the first cells of a trial also pay for warming the JVM. Raise --warmups, or use --cold.',
    falling.length > 0 &&
      `Samples were still falling from pass to pass in ${listSome(falling, 4)}. Raise --warmups.`,
    sharedCoresNote(run, run.cells),
    adaptive &&
      writers.length > 0 &&
      `${listSome(writers, 4)} wrote outside scratch space, so the cells of that query had only 2 warm-ups and 2 samples in each trial.`,
    runWarnings(run),
    // A run stores this warning only when it ends.
    !run.typedWarnings.some(({ kind }) => kind === 'disturbed') && disturbanceOf(run),
  );
  return distinct(notes);
}
