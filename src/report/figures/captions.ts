import { plural } from '../../base/units.js';
import { distinct, groupBy, listSome } from '../lists.js';
import { syntheticNote } from '../notes.js';
import type { Point } from './points.js';

function runCaption(points: [Point, ...Point[]]): string {
  const { run } = points[0];
  const trials = distinct(points.flatMap(({ summary }) => summary?.trials ?? [])).sort((a, b) => a - b);
  const most = trials.at(-1) ?? 0;
  const count = trials.length > 1 ? `${trials[0]} to ${most} trials` : plural(most, 'trial');
  const spread = most > 1 ? `geometric mean of ${count}, with 95% intervals` : count;
  const timing = {
    warm: `Warm; ${spread}.`,
    cold: `Cold, start-up excluded; ${spread}.`,
    smoke: 'Smoke run: one sample, no warm-up.',
  }[run.method.mode];
  const cells = points.map(({ cell }) => cell);
  return [timing, run.status === 'partial' && 'Partial run.', syntheticNote(run, cells)]
    .filter(Boolean)
    .join(' ');
}

/** What a reader of the figure alone must know. Runs that were measured differently are each described. */
export function captionOf(points: Point[]): string[] {
  const runs = [...groupBy(points, ({ label }) => label)].map(([label, own]) => ({
    label,
    caption: runCaption(own as [Point, ...Point[]]),
  }));
  const captions = groupBy(runs, ({ caption }) => caption);
  const named = [...captions].map(([caption, same]) =>
    captions.size > 1 ? `${listSome(same.map(({ label }) => label))}: ${caption}` : caption,
  );
  const flagged = points.filter(
    ({ cell, summary }) => summary && cell.samples.some(({ flags }) => flags?.length),
  );
  return flagged.length > 0 ? [...named, `Flagged samples in ${plural(flagged.length, 'cell')}.`] : named;
}
