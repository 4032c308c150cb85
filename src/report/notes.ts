import { plural } from '../base/units.js';
import { stillFalling } from '../compare/summary.js';
import { cellName } from '../compare/wording.js';
import type { Cell, Run, Sample } from '../results/types.js';
import { distinct, listSome } from './lists.js';

/** The trials that have samples, which in a partial run are fewer than were planned. */
export function trialsMeasured(run: Run): number {
  return distinct(run.cells.flatMap((cell) => cell.samples.map((sample) => sample.trial))).length;
}

function timingNote(run: Run): string {
  const { mode, warmups, samples } = run.method;
  const trials = plural(trialsMeasured(run), 'trial');
  if (mode === 'smoke') return 'Smoke run: each cell ran once with no warm-up, so there are no verdicts.';
  if (mode === 'cold') {
    return `Cold timings: ${trials} of ${plural(samples, 'sample')}, each in its own spark-submit. Start-up is not in the time.`;
  }
  return `Warm timings: ${trials} of ${plural(samples, 'sample')}, after ${plural(warmups, 'warm-up pass', 'warm-up passes')}.`;
}

function platformNote({ environment: { spark, master, storage } }: Run): string {
  return `Spark ${spark} on ${master}, reading ${storage === 'hdfs' ? 'HDFS' : 'local files'}.`;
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

/** What was measured, how and where. */
export function runNotes(run: Run): string[] {
  return [timingNote(run), platformNote(run), syntheticNote(run)].filter(Boolean);
}

const FLAGS: Record<NonNullable<Sample['flags']>[number], string> = {
  'failed-tasks': 'had failed tasks',
  'lost-executor': 'lost an executor',
  'dropped-events': 'lost events, so metrics may be too low',
};

/** Such as "2 of 6 samples had failed tasks". */
export function flagNotes({ samples }: Cell): string[] {
  return distinct(samples.flatMap((sample) => sample.flags ?? [])).map((flag) => {
    const count = samples.filter((sample) => sample.flags?.includes(flag)).length;
    return `${count} of ${plural(samples.length, 'sample')} ${FLAGS[flag]}`;
  });
}

function partialNote(run: Run): string {
  if (run.status === 'complete') return '';
  const empty = run.cells.filter((cell) => cell.status === 'pending' && cell.samples.length === 0).length;
  const unmeasured = empty > 0 ? `, and ${empty} of ${plural(run.cells.length, 'cell')} had no sample` : '';
  return `Partial run: it stopped before its end${unmeasured}. Finish it with bench run --resume.`;
}

function skippedNotes(run: Run): string[] {
  return Object.values(run.datasets)
    .flatMap((tables) => Object.entries(tables))
    .flatMap(([name, { skippedRows }]) =>
      skippedRows ? [`Skipped ${plural(skippedRows, 'broken row')} of table ${name}.`] : [],
    );
}

/** Everything that limits how far the figures can be trusted. */
export function cautions(run: Run): string[] {
  const measured = run.cells.filter((cell) => cell.status === 'ok' && cell.samples.length > 0);
  const falling = measured.filter(stillFalling).map(cellName);
  const fewTrials = run.method.mode !== 'smoke' && measured.length > 1 && trialsMeasured(run) < 3;
  const notes = [
    partialNote(run),
    ...skippedNotes(run),
    fewTrials && 'With fewer than 3 trials every verdict is inconclusive. Raise --trials.',
    run.method.mode === 'warm' &&
      run.method.warmups === 0 &&
      'With no warm-up, the first cells of a trial also pay for warming the JVM. Raise --warmups, or use --cold.',
    falling.length > 0 &&
      `Samples were still falling from pass to pass in ${listSome(falling, 4)}. Raise --warmups.`,
    sharedCoresNote(run, run.cells),
    ...run.warnings,
  ];
  return distinct(notes.flatMap((note) => note || []));
}
