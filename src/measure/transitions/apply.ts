import { relative } from 'node:path';
import { distinct, groupBy, sum } from '../../base/lists.js';
import { withDrift } from '../../compare/drift.js';
import type { Execution } from '../../driver/types.js';
import type { Warning } from '../../results/notes.js';
import type { Cell, Run } from '../../results/types.js';
import { inLane, recordOf, spentSeconds, type ReadyCell, type RunState } from '../state.js';
import { afterCheck, afterRepeats, withLater } from './answer.js';
import { afterClose, afterExecution, settledAfterAll } from './cell.js';
import type { Change } from './change.js';
import type { JournalEvent } from './events.js';

type EventOf<Type> = Extract<JournalEvent, { type: Type }>;

function withWarnings(run: Run, warnings: string[]): Run {
  return warnings.length === 0 ? run : { ...run, warnings: distinct([...run.warnings, ...warnings]) };
}

function withWarning(run: Run, warning: Warning): Run {
  if (typeof warning === 'string') return withWarnings(run, [warning]);
  if (run.warnings.includes(warning.message)) return run;
  return { ...withWarnings(run, [warning.message]), typedWarnings: [...run.typedWarnings, warning] };
}

function withChanges(state: RunState, changes: [ReadyCell, Change][]): RunState {
  const { against } = state.run;
  const cells = [...state.run.cells];
  const older = [...(against?.cells ?? [])];
  for (const [cell, { record }] of changes) (cell.against ? older : cells)[cell.at] = record;
  const added = changes.flatMap(([, { files }]) => files ?? []);
  const warnings = changes.flatMap(([, { record }]) => record.warnings ?? []);
  return {
    ...state,
    run: { ...withWarnings(state.run, warnings), cells, against: against && { ...against, cells: older } },
    files: added.length > 0 ? new Map([...state.files, ...added]) : state.files,
  };
}

function opened(
  state: RunState,
  { application: id, trial, cells, startSeconds }: EventOf<'opened'>,
): RunState {
  const { run } = state;
  const members = cells.flatMap((cell) => state.cells.get(cell) ?? []);
  return {
    ...state,
    run: { ...run, method: { ...run.method, trials: Math.max(run.method.trials, trial ?? 0) } },
    open: [...state.open, { id, trial, cells: members, openedAt: spentSeconds(state), executions: [] }],
    startSeconds: startSeconds ?? state.startSeconds,
  };
}

/** The first digest of a file stands, so that --resume notices a change since the run began. */
function withImports({ run, suiteDir }: RunState, cell: ReadyCell, execution: Execution): Run {
  const seen =
    execution.status === 'finished' && !cell.against ? Object.entries(execution.imported ?? {}) : [];
  if (!run.resume || seen.length === 0) return run;
  const imported = Object.fromEntries(seen.map(([file, digest]) => [relative(suiteDir, file), digest]));
  return { ...run, resume: { ...run.resume, imported: { ...imported, ...run.resume.imported } } };
}

/** It leaves its application, and the policy finds that it still lacks samples. */
function withdrawn(state: RunState, cell: string): RunState {
  const open = state.open.map((one) => ({ ...one, cells: one.cells.filter(({ id }) => id !== cell) }));
  return { ...state, open };
}

/** Each move divides a lane further. */
function moved(state: RunState, cell: ReadyCell, lane: string): RunState {
  const record = recordOf(state, cell);
  const cells = new Map(state.cells).set(cell.id, inLane(cell, lane));
  return withChanges({ ...withdrawn(state, cell.id), cells }, [
    [cell, { record: { ...record, lane: (record.lane ?? '') + lane } }],
  ]);
}

function executed(state: RunState, { application, execution }: EventOf<'executed'>): RunState {
  const cell = state.cells.get(execution.step.cell);
  const trial = state.open.find(({ id }) => id === application)?.trial;
  if (!cell || trial === undefined) return state;
  const open = state.open.map((one) =>
    one.id === application ? { ...one, executions: [...one.executions, execution] } : one,
  );
  if (execution.status === 'failed' && execution.lane) return moved({ ...state, open }, cell, execution.lane);
  const place = { cell, application, trial, method: state.run.method };
  const run = withImports(state, cell, execution);
  return withChanges({ ...state, run, open }, [
    [cell, afterExecution(recordOf(state, cell), execution, place)],
  ]);
}

/** An adaptive run's counts are the most that any cell had in one trial. */
function withAdaptiveFacts(run: Run): Run {
  const all = withDrift([...run.cells, ...(run.against?.cells ?? [])]);
  const most = (pick: (cell: Cell) => { trial: number }[]): number =>
    all
      .flatMap((cell) => [...groupBy(pick(cell), ({ trial }) => trial).values()])
      .reduce((count, executions) => Math.max(count, executions.length), 0);
  return {
    ...run,
    method: {
      ...run.method,
      warmups: most(({ warmups }) => warmups ?? []),
      samples: most(({ samples }) => samples),
    },
    cells: all.slice(0, run.cells.length),
    against: run.against && { ...run.against, cells: all.slice(run.cells.length) },
  };
}

function closed(state: RunState, { application, evidence }: EventOf<'closed'>): RunState {
  const { trial, executions = [] } = state.open.find(({ id }) => id === application) ?? {};
  const changes = [...groupBy(executions, ({ step }) => step.cell)].flatMap(
    ([id, own]): [ReadyCell, Change][] => {
      const cell = state.cells.get(id);
      if (!cell || trial === undefined) return [];
      const place = { cell, application, trial, method: state.run.method };
      const record = settledAfterAll(recordOf(state, cell), own, trial);
      return [[cell, afterClose(record, own, evidence, place)]];
    },
  );
  const { run: changed, files } = withChanges(state, changes);
  const lost = evidence.unreadable && trial !== undefined;
  const run = withWarnings(
    changed,
    lost ? [`the samples of ${application} have no metrics, plans or findings: ${evidence.unreadable}.`] : [],
  );
  const open = state.open.filter(({ id }) => id !== application);
  const applications = [...run.applications, { id: application, trial, seconds: evidence.seconds }];
  return {
    ...state,
    files,
    open,
    run: { ...(run.method.adaptive ? withAdaptiveFacts(run) : run), applications },
  };
}

function withCell(state: RunState, id: string, change: (record: Cell, cell: ReadyCell) => Cell): RunState {
  const cell = state.cells.get(id);
  return cell ? withChanges(state, [[cell, { record: change(recordOf(state, cell), cell) }]]) : state;
}

/** Identical cells leave their application, which is then planned as if it had never held them. */
function screened(state: RunState, { cells, because }: EventOf<'screened'>): RunState {
  const facts = because === undefined ? { identical: true as const } : { measuredBecause: because };
  const marked = cells.reduce((now, id) => withCell(now, id, (record) => ({ ...record, ...facts })), state);
  if (because !== undefined) return marked;
  const open = marked.open.map((one) => {
    const theirs = one.executions.filter(({ step }) => cells.includes(step.cell));
    const seconds = sum(theirs.map((execution) => (execution.status === 'finished' ? execution.seconds : 0)));
    return { ...one, openedAt: one.openedAt + seconds };
  });
  return cells.reduce(withdrawn, { ...marked, open });
}

/** The only place where a run or a cell changes. It is pure, so replaying the events gives the same run. */
export function apply(state: RunState, event: JournalEvent): RunState {
  const { run } = state;
  switch (event.type) {
    case 'opened':
      return opened(state, event);
    case 'executed':
      return executed(state, event);
    case 'withdrawn':
      return withdrawn(state, event.cell);
    case 'screened':
      return screened(state, event);
    case 'closed':
      return closed(state, event);
    case 'checked':
      return event.cells.reduce(
        (now, one) => withCell(now, one.cell, (record) => afterCheck(record, one)),
        state,
      );
    case 'repeated':
      return withCell(state, event.cell, (record, cell) => afterRepeats(record, cell, event));
    case 'answered':
      return withCell(state, event.cell, (record) =>
        withLater(record, event.answer, 'one more execution', event.application),
      );
    case 'compared':
      return withCell(state, event.cell, (record) => ({ ...record, sinceOlder: event.match }));
    case 'retried':
      return withCell(state, event.cell, (record) => ({ ...record, retry: event.retry }));
    case 'spent':
      return { ...state, run: { ...run, measuredSeconds: spentSeconds(state) + event.seconds } };
    case 'warned':
      return { ...state, run: withWarning(run, event.warning) };
    case 'completed':
      return { ...state, run: { ...run, status: 'complete', finishedAt: event.finishedAt } };
  }
}
