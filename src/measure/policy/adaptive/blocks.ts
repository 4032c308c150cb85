// Makes the steps of warm-up rounds and of mirrored blocks.
import { groupBy } from '../../../base/lists.js';
import { hasChanged } from '../../../compare/changes.js';
import type { Step } from '../../../driver/messages.js';
import { answerGroup, cellKey } from '../../../results/cells.js';
import { seededRandom, shuffle } from '../../../stats/random.js';
import { recordOf, type ReadyCell, type RunState } from '../../state.js';

/** What one block gives each of its cells. */
export const BLOCK_SAMPLES = 2;

/** Each cell with its other side under --against, if that is among them. */
function withTwins(state: RunState, cells: ReadyCell[]): ReadyCell[][] {
  if (!state.run.against) return cells.map((cell) => [cell]);
  return [...groupBy(cells, (cell) => cellKey(recordOf(state, cell))).values()];
}

/** The cells that warm up as one: the two sides of a cell that has not changed, since they run the same code. */
export function warmingTogether(state: RunState, cells: ReadyCell[]): ReadyCell[][] {
  return withTwins(state, cells).flatMap((twins) => {
    const [one, other] = twins;
    const same = one && other?.runtimeKey === one.runtimeKey && !hasChanged(state.run, recordOf(state, one));
    return same ? [twins] : twins.map((cell) => [cell]);
  });
}

/** The cells that answer the same question, on both sides of --against. */
export function byQuery(state: RunState, cells: ReadyCell[]): ReadyCell[][] {
  return [...groupBy(cells, (cell) => answerGroup(recordOf(state, cell))).values()];
}

/** Collects the steps of one round, and numbers its passes and blocks. */
export class Round {
  readonly steps: Step[] = [];
  private readonly passes = new Map<string, number>();
  private readonly random: () => number;
  private lastBlock = 0;

  constructor(
    private readonly state: RunState,
    private readonly trial: number,
  ) {
    let executions = 0;
    for (const cell of state.cells.values()) {
      const { warmups = [], samples } = recordOf(state, cell);
      executions += warmups.length + samples.length;
      for (const { block = 0 } of [...warmups, ...samples]) this.lastBlock = Math.max(this.lastBlock, block);
    }
    this.random = seededRandom(state.run.method.seed, executions);
  }

  shuffled<T>(items: T[]): T[] {
    return shuffle(items, this.random);
  }

  addExecution(
    cell: ReadyCell,
    phase: 'warmup' | 'sample',
    more: Pick<Step, 'block' | 'unsettled'> = {},
  ): void {
    const { warmups = [], samples } = recordOf(this.state, cell);
    const key = `${phase} ${cell.id}`;
    const earlier =
      this.passes.get(key) ??
      (phase === 'warmup' ? warmups : samples).filter(({ trial }) => trial === this.trial).length;
    this.passes.set(key, earlier + 1);
    this.steps.push({ cell: cell.id, phase, pass: earlier + 1, ...more });
  }

  newBlock(): number {
    return ++this.lastBlock;
  }

  /** ABCCBA, or only ABC if it is `halved`, in a random order in which the two sides of a cell are neighbours. */
  addBlock(
    cells: ReadyCell[],
    phase: 'warmup' | 'sample',
    unsettled = new Set<ReadyCell>(),
    halved = false,
  ): void {
    const block = this.newBlock();
    const order = this.shuffled(withTwins(this.state, cells)).flatMap((twins) => this.shuffled(twins));
    for (const cell of halved ? order : [...order, ...order.toReversed()]) {
      this.addExecution(cell, phase, { block, ...(unsettled.has(cell) && { unsettled: true }) });
    }
  }
}
