import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { displayPath } from '../base/paths.js';
import { formatDuration, plural } from '../base/units.js';
import { widestInterval } from '../compare/precision.js';
import { formatPercent } from '../compare/wording.js';
import { readOutcomes } from '../driver/job/outcome.js';
import { writeRun } from '../results/store.js';
import { LEAST_TRIALS } from '../stats/verdict.js';
import { absorb } from './journal/absorb.js';
import { agree } from './check/agree.js';
import { filesOf, nextApplicationId, runApplication } from './application.js';
import { isMeasurable } from './prepare/cell.js';
import { Meter } from './progress.js';
import { planTrial, type PlannedApplication } from './policy/schedule.js';
import type { Measurement } from './types.js';

const MOST_FRUITLESS_APPLICATIONS = 2;

/** All that is left to do, trial by trial. */
function remaining({ cells, run: { method } }: Measurement): PlannedApplication[] {
  return Array.from({ length: method.trials }, (_, at) => planTrial(cells, at + 1, method)).flat();
}

/** Takes in what a killed `bench` left behind without having recorded it. */
async function recover(measurement: Measurement): Promise<void> {
  const { dir, run } = measurement;
  for (const id of (await readdir(join(dir, 'jobs')).catch(() => [])).sort()) {
    if (!/^\d+-/.test(id) || run.applications.some((known) => known.id === id)) continue;
    const files = filesOf(dir, id);
    if (!(await exists(join(files.dir, 'job.json')))) {
      await rm(files.dir, { recursive: true, force: true });
      continue;
    }
    const times = (await readOutcomes(files.dir)).flatMap((outcome) => {
      if (outcome.type === 'finished') return outcome.startMs + outcome.seconds * 1000;
      return 'atMs' in outcome ? outcome.atMs : [];
    });
    await absorb(measurement, id);
    const trial = Number(/-trial-(\d+)$/.exec(id)?.[1]) || undefined;
    run.applications.push({ id, trial, seconds: ((times.at(-1) ?? 0) - (times[0] ?? 0)) / 1000 });
  }
}

async function finishTrials(measurement: Measurement, meter: Meter): Promise<void> {
  const { dir, run, cells, context } = measurement;
  const headway = (): number =>
    cells.reduce(
      (sum, cell) =>
        sum + cell.record.samples.length + Number(!isMeasurable(cell)) + Number(!!cell.record.answer),
      0,
    );
  let fruitless = 0;
  for (;;) {
    context.signal.throwIfAborted();
    const [next, ...later] = remaining(measurement);
    if (!next) return;
    const id = nextApplicationId(measurement, `trial-${next.trial}`);
    const before = headway();
    try {
      await meter.follow(next, later, () => runApplication(measurement, id, next, meter.onOutcome));
    } finally {
      if (run.applications.some((known) => known.id === id)) {
        await absorb(measurement, id);
        await writeRun(dir, run);
      }
    }
    await agree(measurement);
    await writeRun(dir, run);
    fruitless = headway() > before || context.signal.aborted ? 0 : fruitless + 1;
    if (fruitless >= MOST_FRUITLESS_APPLICATIONS) {
      throw new EnvironmentError(
        'Spark keeps ending before it has measured anything',
        `See ${displayPath(filesOf(dir, id).logFile)}.`,
      );
    }
  }
}

/** Looks only at the width of the intervals: stopping at a verdict would bias it. */
function wantsAnotherTrial({ run, cells, context }: Measurement, maxSeconds: number): boolean {
  const { precision, trials } = run.method;
  if (precision === undefined || !cells.some(isMeasurable)) return false;
  // Two trials can agree by chance, and give no verdict.
  const widest = trials < LEAST_TRIALS ? undefined : widestInterval(run);
  if (widest !== undefined && widest <= precision) return false;
  const spent = run.applications.reduce((sum, { seconds }) => sum + seconds, 0);
  if (spent + spent / trials <= maxSeconds) return true;
  const reached =
    widest === undefined ? 'there are too few to tell' : `the widest interval is ±${formatPercent(widest)}`;
  const warning = `--precision ±${formatPercent(precision)} was not reached in ${formatDuration(maxSeconds)}: after ${plural(trials, 'trial')} ${reached}. Allow more with --max-time.`;
  run.warnings.push(warning);
  context.warn(warning);
  return false;
}

/** Measures whatever the run still lacks. results.json is current after every application. */
export async function measure(measurement: Measurement, maxSeconds: number): Promise<void> {
  const { dir, run, context } = measurement;
  await recover(measurement);
  await agree(measurement);
  await writeRun(dir, run);
  const cells = plural(measurement.cells.filter(isMeasurable).length, 'cell');
  const applications = plural(remaining(measurement).length, 'Spark application');
  const orMore = run.method.precision === undefined ? '' : ' or more';
  context.note(`${run.suite}: ${cells}, ${plural(run.method.trials, 'trial')}, ${applications}${orMore}`);

  const meter = new Meter(run.method, context);
  await finishTrials(measurement, meter);
  while (wantsAnotherTrial(measurement, maxSeconds)) {
    run.method.trials++;
    await finishTrials(measurement, meter);
  }
  run.status = 'complete';
  run.finishedAt = new Date().toISOString();
  await writeRun(dir, run);
}
