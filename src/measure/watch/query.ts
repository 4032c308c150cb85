// Measures one query as a small run of its own, in one trial.
import type { Context } from '../../base/context.js';
import { isInside } from '../../base/files.js';
import { currentFolder, homeDir } from '../../base/paths.js';
import { scrub } from '../../base/scrub.js';
import { DEFAULT_THRESHOLD } from '../../compare/types.js';
import type { RunDriver } from '../../driver/types.js';
import type { Run } from '../../results/types.js';
import { Journal } from '../journal.js';
import { adaptivePolicy } from '../policy/adaptive/policy.js';
import { openQuestions } from '../policy/adaptive/questions.js';
import { roomySchedule, type Limits } from '../policy/adaptive/schedule.js';
import { unfinishedSessions } from '../policy/adaptive/sessions.js';
import { lacksAnswer } from '../policy/steps.js';
import type { Policy } from '../policy/types.js';
import { Saver } from '../run-folder/save.js';
import { measureWith } from '../run.js';
import { initialState, measurableCells, recordOf, type ReadyCell, type RunState } from '../state.js';
import { WarningLog } from '../warnings.js';
import type { QueryVersion, Version } from './version.js';

/** The first trial of an adaptive run. */
export function oneTrialPolicy(query: string, limits: Limits): Policy {
  const schedule = roomySchedule(limits, false);
  return adaptivePolicy(schedule, {
    announcement: `measuring ${query}`,
    // Beside an open application, comparisons would be judged as if two more trials were to come.
    questions: (state) => openQuestions({ ...state, open: [] }, { threshold: DEFAULT_THRESHOLD }, false),
    isOver: (state) => unfinishedSessions(state, 1, schedule).length === 0,
    effortSeconds: () => undefined,
    outOfTime: () => [],
  });
}

/** The same trial, only until each cell has answered. */
export function firstAnswersPolicy(query: string, limits: Limits): Policy {
  const trial = oneTrialPolicy(query, limits);
  return {
    ...trial,
    announce: () => `checking the answers of ${query}`,
    next(state) {
      const isOpen = state.open.length > 0;
      if (isOpen)
        return state.open.some(({ executions }) => executions.length > 0)
          ? { type: 'close' }
          : trial.next(state);
      const isOver =
        state.run.applications.length > 0 || !measurableCells(state).some((cell) => lacksAnswer(state, cell));
      return isOver ? { type: 'done', warnings: [] } : trial.next(state);
    },
  };
}

export interface QueryWork {
  version: Version;
  query: QueryVersion;
  dir: string;
  policy: Policy;
  driver: (state: RunState) => RunDriver;
  context: Context;
  /** Hears what a cell has imported or opened. */
  onImported: (cell: string, files: string[]) => void;
}

/** Modules are known by their imports. The last two are temporary folders. */
const NO_DATA = /\.pyc?$|\/(site-packages|__pycache__|sparkbench-\w{8}|spark-[\da-f-]{36})\//;

/** Of the project. bench's own files change as it runs, and would begin each round again. */
function isUsersData(path: string, { version, dir }: QueryWork): boolean {
  const isIn = (folder: string): boolean => isInside(path, folder);
  const project = [version.prepared.suite.dir, currentFolder()];
  return project.some(isIn) && ![dir, homeDir()].some(isIn) && !NO_DATA.test(path);
}

/** It stops when the context's signal says so, and then gives what it has. It writes no results.json. */
export async function measureQuery(work: QueryWork): Promise<RunState> {
  const { version, query, dir, policy, context } = work;
  const run: Run = {
    ...version.run,
    cells: query.cells.flatMap(({ at }) => version.run.cells[at] ?? []),
    warnings: [],
  };
  const cells = query.cells.map((cell, at) => ({ ...cell, at }));
  const state = initialState(run, cells, version.prepared.suite.dir);
  const log = new WarningLog(context);
  const journal = new Journal(state, (event, warnings) => {
    warnings.forEach((warning) => log.say(warning));
    if (event.type !== 'executed') return;
    const { execution } = event;
    const { cell } = execution.step;
    if (execution.status === 'finished') {
      const opened = (execution.opened ?? []).filter((path) => isUsersData(path, work));
      work.onImported(cell, [...Object.keys(execution.imported ?? {}), ...opened]);
    }
    // The table waits for the other cells, and a slip should not.
    const { problem } = recordOf(journal.state, journal.state.cells.get(cell) as ReadyCell);
    if (execution.status === 'failed' && problem) context.note(scrub(problem.message));
  });
  const files = new Saver(dir);
  const saveFiles = (saved: RunState): Promise<void> => files.saveFiles(saved);
  const means = { policy, journal, driver: work.driver(state), saver: { saveFiles, save: saveFiles } };
  await measureWith(means, { ...version.prepared, dir, state, log }).catch((error: unknown) => {
    if (!context.signal.aborted) throw error;
  });
  return journal.state;
}
