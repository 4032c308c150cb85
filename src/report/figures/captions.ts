import { leavesOutDrift } from '../../compare/drift.js';
import { plural } from '../../base/units.js';
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { syntheticNote } from '../notes.js';
import type { LabelledRun, Point } from './points.js';

function runCaption(points: [Point, ...Point[]]): string {
  const { run } = points[0];
  const trials = distinct(points.flatMap(({ summary }) => summary?.trials ?? [])).sort((a, b) => a - b);
  const most = trials.at(-1) ?? 0;
  const count = trials.length > 1 ? `${trials[0]} to ${most} trials` : plural(most, 'trial');
  const spread = most > 1 ? `geometric mean of ${count}, with 95% intervals` : count;
  const timing = {
    warm: `${run.method.adaptive ? 'Warm, adaptive' : 'Warm'}; ${spread}.`,
    cold: `Cold, start-up excluded; ${spread}.`,
    smoke: 'Smoke run: one sample, no warm-up.',
  }[run.method.mode];
  const cells = points.map(({ cell }) => cell);
  const drift =
    leavesOutDrift(run) && "The machine's speed changed; intervals leave out the drift that cells shared.";
  return [timing, drift, run.status === 'partial' && 'Partial run.', syntheticNote(run, cells)]
    .filter(Boolean)
    .join(' ');
}

/** What makes a figure of these runs other than a fair comparison of their queries. */
function unlikeRuns(runs: LabelledRun[]): string[] {
  const tables = runs.flatMap(({ run, label }) =>
    Object.values(run.datasets).flatMap((dataset) =>
      Object.entries(dataset).map(([name, { digest }]) => ({ name, digest, label })),
    ),
  );
  const differs = (same: typeof tables): boolean => {
    const byRun = [...groupBy(same, ({ label }) => label).values()];
    return (
      distinct(
        byRun.map((own) =>
          own
            .map(({ digest }) => digest)
            .sort()
            .join(),
        ),
      ).length > 1
    );
  };
  const data = [...groupBy(tables, ({ name }) => name).values()].some(differs);
  const machines = distinct(runs.map(({ run }) => run.environment.machine)).length > 1;
  return [
    ...(data ? ['The runs read different data.'] : []),
    ...(machines ? ['The runs are from different machines.'] : []),
  ];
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
  return [
    ...named,
    ...unlikeRuns([...new Map(points.map((point) => [point.label, point])).values()]),
    ...(flagged.length > 0 ? [`Flagged samples in ${plural(flagged.length, 'cell')}.`] : []),
  ];
}
