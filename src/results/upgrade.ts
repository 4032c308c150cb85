// Brings every older stored form of a run up to date, as it is read. What an old run does not know stays absent.
import { distinct, groupBy, sum } from '../base/lists.js';
import { failure, type TypedWarning } from './notes.js';
import { parseQuery, type StoredForm } from './schema.js';
import { scrubRun } from './scrub.js';
import type { Cell, QueryRecord, Run } from './types.js';

// The words of the releases that stored only words. They stay as they are when today's messages change.
const PLACE_AND_CAUSE = /^((?:(?!: ).)*\.(?:sql|py)(?:, line \d+)?): (.*)/is;
const EMPTY_ANSWER = /^the answer of (.+) (?:is empty|holds only nulls), so agreement proves little\./;
const DISTURBED = /^the machine's speed changed during the run: /;

function withCause(cell: Cell): Cell {
  const { status, problem } = cell;
  if (status !== 'failed' || !problem || problem.cause !== undefined) return cell;
  const [, place, cause = problem.message] = PLACE_AND_CAUSE.exec(problem.message) ?? [];
  return { ...cell, problem: { ...problem, ...failure(cause, place) } };
}

/** Earlier releases had a scan's reader only in its name. */
function withReaders(cell: Cell): Cell {
  if (!cell.profile?.scans) return cell;
  const scans = cell.profile.scans.map((scan) => ({
    ...scan,
    reader: scan.reader ?? scan.name.split(' of ')[0],
  }));
  return { ...cell, profile: { ...cell.profile, scans } };
}

function typedWarning(message: string): TypedWarning[] {
  const name = EMPTY_ANSWER.exec(message)?.[1];
  if (name !== undefined) return [{ kind: 'empty-answer', name, message }];
  return DISTURBED.test(message) ? [{ kind: 'disturbed', message }] : [];
}

/** Another program may have written only the cells. */
function missingQueries({ cells, queries }: StoredForm): QueryRecord[] {
  const orphans = cells.filter(({ query }) => !queries.some(({ id }) => id === query));
  return [...groupBy(orphans, ({ query }) => query)].map(([id, own]) => {
    const axes = new Map<string, string[]>();
    for (const [axis, value] of own.flatMap(({ config }) => Object.entries(config))) {
      axes.set(axis, distinct([...(axes.get(axis) ?? []), value]));
    }
    const variants = distinct(own.map(({ variant }) => variant)).map((variant) => ({ id: variant }));
    return parseQuery({ id, axes: Object.fromEntries(axes), variants });
  });
}

export function inCurrentForm(stored: StoredForm): Run {
  // Earlier releases stored variables and parameters whatever their names.
  const run = scrubRun(stored);
  return {
    ...run,
    queries: [...run.queries, ...missingQueries(run)],
    cells: run.cells.map(withCause).map(withReaders),
    ...(run.against && {
      against: { ...run.against, cells: run.against.cells.map(withCause).map(withReaders) },
    }),
    measuredSeconds: run.measuredSeconds ?? sum(run.applications.map(({ seconds }) => seconds)),
    typedWarnings: run.typedWarnings ?? run.warnings.flatMap(typedWarning),
  };
}
