// Tries each cell that a newer Spark broke once more, untimed, with the ANSI setting of the oldest.
import { wholeMatch } from '../../answer/results.js';
import { withArrowsAt } from '../../answer/stored.js';
import { groupBy } from '../../base/lists.js';
import { storedAnswer } from '../../compare/answers.js';
import { upgradedCells } from '../../compare/upgrade.js';
import type { Step } from '../../driver/messages.js';
import type { Execution } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import { agrees } from '../../results/cells.js';
import type { Cell, Retry } from '../../results/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import { isAtLeast } from '../../toolchain/versions.js';
import { howToTake } from '../policy/steps.js';
import { nextApplicationId, openingOf, recordOf, type ReadyCell, type RunState } from '../state.js';
import type { Checking } from './types.js';

const ANSI = 'spark.sql.ansi.enabled';

interface Broken {
  cell: ReadyCell;
  older: Cell;
  conf: Retry['conf'];
  step: Step;
}

async function ansiOf({ runtime, planned }: ReadyCell): Promise<string> {
  const conf = { ...(await sparkDefaults(runtime.spark)), ...runtime.conf, ...planned.conf };
  return conf[ANSI]?.trim().toLowerCase() ?? String(isAtLeast(runtime.spark.version, '4'));
}

async function brokenCells(state: RunState): Promise<Broken[]> {
  const ready = new Map([...state.cells.values()].map((cell) => [recordOf(state, cell), cell]));
  const broken: Broken[] = [];
  for (const { older, newer, outcome } of upgradedCells(state.run)) {
    const [before, cell] = [ready.get(older), ready.get(newer)];
    const isBroken = newer.status === 'failed' || outcome === 'differs';
    // A write outside scratch space is not repeated for this.
    if (
      !before ||
      !cell ||
      !isBroken ||
      outcome === 'failed-before' ||
      newer.retry ||
      older.writes === 'outside'
    )
      continue;
    const ansi = await ansiOf(before);
    if (ansi === (await ansiOf(cell))) continue;
    // Its answer is taken in the way that the older one's was.
    const take = older.answer && howToTake(before);
    broken.push({
      cell,
      older,
      conf: { [ANSI]: ansi },
      step: { cell: cell.id, phase: 'answer', pass: 1, take },
    });
  }
  return broken;
}

async function retryOf(
  { dir, journal }: Checking,
  { cell, older, conf }: Broken,
  application: string,
  execution: Execution,
): Promise<Retry> {
  if (execution.status === 'timeout') return { conf, outcome: 'fails', message: 'it timed out' };
  if (execution.status === 'failed') return { conf, outcome: 'fails', message: execution.problem.message };
  const wanted = storedAnswer({ dir, run: journal.state.run }, older, 'older');
  if (!execution.answer || !wanted || !(agrees(older) || older.unchecked === 'varies'))
    return { conf, outcome: 'unchecked' };
  const answer = withArrowsAt(execution.answer, (arrow) => `jobs/${application}/${arrow}`);
  const found = { ...wanted, answer, label: 'newer' };
  const { same, unsettled } = await wholeMatch({ found, wanted, rule: cell.planned.query, sameShape: true });
  if (unsettled) return { conf, outcome: 'unchecked' };
  const columns = older.varying?.flatMap(({ columns = [] }) => columns);
  return {
    conf,
    outcome: same ? 'same' : 'differs',
    apartFrom: same && columns?.length ? columns : undefined,
  };
}

/** Returns those that were not reached, because an earlier one ended the application. */
async function retryTogether(checking: Checking, group: Broken[]): Promise<Broken[]> {
  const { journal, driver, context } = checking;
  const id = nextApplicationId(journal.state, 'ansi');
  const opening = openingOf(
    id,
    group.map(({ cell }) => cell),
  );
  const runtime = { ...opening.runtime, conf: { ...opening.runtime.conf, ...group[0]?.conf } };
  const application = await driver.open({ ...opening, runtime }, context.signal);
  const left = new Set(group);
  try {
    for await (const execution of application.run(group.map(({ step }) => step))) {
      // It adds other files or jars than a cell before it did, and so waits for the next application.
      if (execution.status === 'failed' && execution.lane) continue;
      const broken = group[execution.index] as Broken;
      left.delete(broken);
      journal.add({
        type: 'retried',
        cell: broken.cell.id,
        retry: await retryOf(checking, broken, id, execution),
      });
    }
  } finally {
    journal.add({ type: 'closed', application: id, evidence: await application.close() });
  }
  context.signal.throwIfAborted();
  return left.size < group.length ? [...left] : [];
}

export async function retryWithOlderAnsi(checking: Checking): Promise<void> {
  const groups = groupBy(await brokenCells(checking.journal.state), ({ cell, conf }) =>
    isWhole(cell.workload) ? cell.id : `${cell.runtimeKey} ${conf[ANSI]}`,
  );
  for (let group of groups.values()) {
    checking.context.progress({
      message: `Trying what changed or failed with ${ANSI}=${group[0]?.conf[ANSI]}`,
    });
    while (group.length > 0) group = await retryTogether(checking, group);
  }
}
