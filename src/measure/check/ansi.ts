// Tries each cell that a newer Spark broke once more, untimed, with the ANSI setting of the oldest.
import { wholeMatch } from '../../answer/results.js';
import { withArrowsAt } from '../../answer/stored.js';
import { groupBy } from '../../base/lists.js';
import { storedAnswer } from '../../compare/answers.js';
import { upgradedCells } from '../../compare/upgrade.js';
import { usersSettings } from '../../driver/libraries.js';
import type { Step } from '../../driver/messages.js';
import { isWhole } from '../../driver/workloads.js';
import { agrees } from '../../results/cells.js';
import type { Cell, Retry } from '../../results/types.js';
import { isAtLeast } from '../../toolchain/versions.js';
import { howToTake } from '../policy/steps.js';
import type { ReadyCell, RunState } from '../state.js';
import { Aside, type AsideExecution } from './aside.js';
import { cellsByRecord } from './pairs.js';
import type { Checking } from './types.js';

const ANSI = 'spark.sql.ansi.enabled';

interface Broken {
  /** As it is to start this time. */
  cell: ReadyCell;
  older: Cell;
  conf: Retry['conf'];
  take: Step['take'];
}

async function ansiOf({ runtime, planned }: ReadyCell): Promise<string> {
  const conf = { ...(await usersSettings(runtime)), ...planned.conf };
  return conf[ANSI]?.trim().toLowerCase() ?? String(isAtLeast(runtime.spark.version, '4'));
}

async function brokenCells(state: RunState): Promise<Broken[]> {
  const ready = cellsByRecord(state);
  const broken: Broken[] = [];
  for (const { older, newer, outcome } of upgradedCells(state.run)) {
    const [before, cell] = [ready.get(older), ready.get(newer)];
    const isBroken = outcome !== 'failed-before' && (newer.status === 'failed' || outcome === 'differs');
    // A write outside scratch space is not repeated for this.
    if (!before || !cell || !isBroken || newer.retry || older.writes === 'outside') continue;
    const ansi = await ansiOf(before);
    if (ansi === (await ansiOf(cell))) continue;
    const conf = { [ANSI]: ansi };
    const runtime = { ...cell.runtime, conf: { ...cell.runtime.conf, ...conf } };
    // Its answer is taken in the way that the older one's was.
    broken.push({ cell: { ...cell, runtime }, older, conf, take: older.answer && howToTake(before) });
  }
  return broken;
}

async function retryOf(
  { dir, journal }: Checking,
  { cell, older, conf }: Broken,
  execution: AsideExecution,
): Promise<Retry> {
  if (execution.status === 'timeout') return { conf, outcome: 'fails', message: 'it timed out' };
  if (execution.status === 'failed') return { conf, outcome: 'fails', message: execution.problem.message };
  const wanted = storedAnswer({ dir, run: journal.state.run }, older, 'older');
  if (!execution.answer || !wanted || !(agrees(older) || older.unchecked === 'varies'))
    return { conf, outcome: 'unchecked' };
  const answer = withArrowsAt(execution.answer, (arrow) => `jobs/${execution.application}/${arrow}`);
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

export async function retryWithOlderAnsi(checking: Checking): Promise<void> {
  const { journal, context } = checking;
  const groups = groupBy(await brokenCells(journal.state), ({ cell, conf }) =>
    isWhole(cell.workload) ? cell.id : `${cell.runtimeKey} ${conf[ANSI]}`,
  );
  for (const group of groups.values()) {
    context.progress({ message: `Trying what changed or failed with ${ANSI}=${group[0]?.conf[ANSI]}` });
    const cells = group.map(({ cell }) => cell);
    const aside = new Aside(checking, 'ansi', cells);
    await aside.during(async () => {
      for (const broken of group) {
        const { cell, take } = broken;
        const execution = await aside.execute(cell, { phase: 'answer', take });
        if (execution)
          journal.add({ type: 'retried', cell: cell.id, retry: await retryOf(checking, broken, execution) });
      }
    });
  }
}
