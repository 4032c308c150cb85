import type { Execution, Opening, Runtime } from '../driver/types.js';
import type { Workload } from '../driver/workloads.js';
import type { Cell, Run } from '../results/types.js';
import type { PlannedCell } from '../suite/matrix/cells.js';

/** A cell that is ready to execute. Only a move to another lane replaces it: its results are in the run. */
export interface ReadyCell {
  /** Its name in jobs and messages. */
  id: string;
  /** It belongs to the suite at the commit of --against. */
  against: boolean;
  /** Its place among the run's cells of that side. */
  at: number;
  planned: PlannedCell;
  workload: Workload;
  runtime: Runtime;
  /** Cells with the same key can share an application. */
  runtimeKey: string;
  /** It has start-up settings of its own, so it is to blame if Spark cannot start. */
  ownStartup: boolean;
  /** It is known to be far behind, so each trial executes it once, and cancels it after this long. */
  limitSeconds?: number;
}

export interface OpenApplication {
  id: string;
  /** Absent for work outside the trials. */
  trial?: number;
  cells: ReadyCell[];
  /** How long the run had been measuring when it was opened. */
  openedAt: number;
  executions: Execution[];
}

/** A file that the run names, by its content or by another file of the run folder. */
export type RunFile = { text: string } | { json: unknown } | { copyOf: string };

/** A run in progress. Only `apply` makes a new one. */
export interface RunState {
  run: Run;
  /** By id, in the suite's order. */
  cells: ReadonlyMap<string, ReadyCell>;
  open: OpenApplication[];
  /** By path in the run folder. */
  files: ReadonlyMap<string, RunFile>;
  /** How long Spark last took to start. */
  startSeconds: number;
  /** What the paths of imported files start from. */
  suiteDir: string;
}

/** About what a start takes on two cores. It stands in until an application has started. */
const USUAL_START_SECONDS = 10;

export function inLane(cell: ReadyCell, lane?: string): ReadyCell {
  return lane === undefined ? cell : { ...cell, runtimeKey: cell.runtimeKey + lane };
}

export function initialState(run: Run, cells: ReadyCell[], suiteDir = '.'): RunState {
  const byId = new Map(cells.map((cell) => [cell.id, inLane(cell, recordOf({ run }, cell).lane)]));
  return { run, cells: byId, open: [], files: new Map(), startSeconds: USUAL_START_SECONDS, suiteDir };
}

export function recordOf({ run }: Pick<RunState, 'run'>, { against, at }: ReadyCell): Cell {
  return (against ? run.against?.cells : run.cells)?.[at] as Cell;
}

/** A cell that failed, timed out, answered wrongly or was not applied is measured no further. */
export function isMeasurable({ status }: Cell): boolean {
  return status === 'pending' || status === 'ok';
}

/** Less those that --changed found to be identical. */
export function measurableCells(state: RunState): ReadyCell[] {
  return [...state.cells.values()].filter((cell) => {
    const record = recordOf(state, cell);
    return isMeasurable(record) && !record.identical;
  });
}

export function spentSeconds({ run }: RunState): number {
  return run.measuredSeconds ?? 0;
}

export function nextApplicationId({ run, open }: RunState, purpose: string): string {
  return `${String(run.applications.length + open.length + 1).padStart(3, '0')}-${purpose}`;
}

/** `cells` share a runtime. */
export function openingOf(id: string, cells: ReadyCell[], trial?: number): Opening {
  return {
    id,
    trial,
    runtime: (cells[0] as ReadyCell).runtime,
    runtimeKey: cells[0]?.runtimeKey,
    workloads: Object.fromEntries(cells.map((cell) => [cell.id, cell.workload])),
    ownStartup: cells.every(({ ownStartup }) => ownStartup),
  };
}
