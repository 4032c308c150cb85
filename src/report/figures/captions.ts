import { disturbanceOf } from '../../compare/drift.js';
import { plural } from '../../base/units.js';
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { agrees, tablesIn } from '../../results/cells.js';
import type { Run } from '../../results/types.js';
import { present } from '../format.js';
import { sharedCoresNote, syntheticNote } from '../notes.js';
import type { Point } from './points.js';
import type { Time } from './time.js';

function timingOf({ run: { method } }: Point, time: Time): string {
  if (method.mode === 'warm') return method.adaptive ? 'Warm, adaptive.' : 'Warm.';
  return time === 'query' ? 'Cold, start-up excluded.' : 'Cold.';
}

/** Each fact about one run's points, in a fixed place, so that runs can be compared fact by fact. */
function factsOf(points: [Point, ...Point[]], time: Time): string[] {
  const { run } = points[0];
  const trials = distinct(points.flatMap(({ summary }) => summary?.trials ?? [])).sort((a, b) => a - b);
  const most = trials.at(-1) ?? 0;
  const count = trials.length > 1 ? `${trials[0]} to ${most} trials` : plural(most, 'trial');
  const cells = points.map(({ cell }) => cell);
  return [
    timingOf(points[0], time),
    most === 0 ? '' : most > 1 ? `Geometric mean of ${count}.` : `${count}.`,
    disturbanceOf(run) ? "The machine's speed changed." : '',
    run.status === 'partial' ? 'Partial run.' : '',
    syntheticNote(run, cells),
    run.environment.preset ? `Preset ${run.environment.preset}.` : '',
    run.note ?? '',
  ];
}

/** A fact that all runs share is said once. Any other names its runs, unless it starts with their name. */
function toldOnce(runs: { label: string; fact: string }[]): string[] {
  const same = groupBy(runs, ({ fact }) => fact);
  return [...same].flatMap(([fact, own]) => {
    const labels = listSome(own.map(({ label }) => label));
    if (fact === '' || fact.toLowerCase() === `${labels.toLowerCase()}.`)
      return same.size > 1 ? [] : fact || [];
    const isNamed = fact.toLowerCase().startsWith(`${labels.toLowerCase()},`);
    return same.size === 1 || isNamed ? fact : `${labels}: ${fact}`;
  });
}

/** What makes a figure of these runs other than a fair comparison of their queries. */
function unlikeRuns(runs: Run[]): string[] {
  const tables = runs.flatMap((run) =>
    [...groupBy(tablesIn(run), ({ table }) => table)].map(([table, same]) => {
      const digests = same.map(({ digest }) => digest);
      return { table, content: digests.sort().join() };
    }),
  );
  const differs = tables.some((one) =>
    tables.some(({ table, content }) => table === one.table && content !== one.content),
  );
  return present(
    differs && 'The runs read different data.',
    distinct(runs.map(({ environment }) => environment.machine)).length > 1 &&
      'The runs are from different machines.',
  );
}

/** What a figure draws for its points. */
export type Captioned = 'bars' | 'times' | 'speed-ups';

function errorBarsOf(points: Point[], shows: Captioned): string[] {
  const measured = points.filter(
    ({ summary, paired }) => summary?.low !== undefined || (shows === 'bars' && paired),
  );
  if (measured.length === 0) return [];
  if (shows !== 'bars' || !measured.some(({ paired }) => paired))
    return [`Error bars are 95% intervals of the ${shows === 'bars' ? 'times' : shows}.`];
  return present(
    "The line across a query's bars marks its reference, or else its lowest time.",
    'Error bars are 95% intervals of the ratio to that line: one that crosses it shows no sure difference.',
    measured.some(({ paired }) => !paired) && 'A bar with no line has the interval of its time.',
  );
}

/** What a reader of the figure alone must know. */
export function captionOf(points: Point[], time: Time, shows: Captioned): string[] {
  const runs = [...groupBy(points, ({ label }) => label).values()].map((own) => {
    const { label, named } = own[0] as Point;
    return { label: named(label), facts: factsOf(own as [Point, ...Point[]], time) };
  });
  const facts = (runs[0]?.facts ?? []).map((_, at) =>
    toldOnce(runs.map(({ label, facts: own }) => ({ label, fact: own[at] ?? '' }))),
  );
  const flagged = points.filter(
    ({ cell, summary }) => summary && cell.samples.some(({ flags }) => flags?.length),
  );
  const unchecked = points.filter(({ cell, summary }) => summary && !agrees(cell));
  const variants = listSome(distinct(unchecked.map(({ cell, named }) => named(cell.variant))), 4);
  return present(
    facts.flat(),
    unchecked.length > 0 && `Unchecked answers: ${variants}.`,
    errorBarsOf(points, shows),
    unlikeRuns(distinct(points.map(({ run }) => run))),
    flagged.length > 0 && `Flagged samples in ${plural(flagged.length, 'cell')}.`,
  );
}

export function coresNotes(points: Point[]): string[] {
  const cells = points.map(({ cell }) => cell);
  return distinct(points.map(({ run }) => sharedCoresNote(run, cells)));
}
