import type { PlanNode } from './events.js';
import { renderPlan } from './plan.js';
import type { SqlExecution, FileScan } from './types.js';

interface Running {
  root: PlanNode;
  group?: string;
  /** What the driver measured, by accumulator id. */
  values: Map<number, number>;
}

function fileScans({ root, values }: Running): FileScan[] {
  // By accumulator, since a reused scan is in the tree more than once.
  const scans = new Map<number, FileScan>();
  const visit = ({ metrics = [], children }: PlanNode): void => {
    const idOf = (name: string): number =>
      metrics.find((metric) => metric.name === name)?.accumulatorId ?? -1;
    const id = idOf('number of files read');
    const [files, bytes] = [values.get(id), values.get(idOf('size of files read'))];
    if (files !== undefined && bytes !== undefined) scans.set(id, { files, bytes });
    children.forEach(visit);
  };
  visit(root);
  return [...scans.values()];
}

/** Follows SQL executions to their final plans. Only a running one holds its tree. */
export class ExecutionTracker {
  private readonly running = new Map<number, Running>();
  private readonly ended = new Map<number, SqlExecution>();
  /** A benchmark repeats a few plans thousands of times. */
  private readonly plans = new Map<string, string>();

  constructor(private readonly keepPlans: boolean) {}

  start(id: number, root: PlanNode, group: string | undefined): void {
    this.running.set(id, { root, group, values: new Map() });
  }

  replan(id: number, root: PlanNode): void {
    const execution = this.running.get(id);
    if (execution) execution.root = root;
  }

  measure(id: number, updates: [number, number][]): void {
    const values = this.running.get(id)?.values;
    for (const [accumulator, value] of updates) values?.set(accumulator, value);
  }

  end(id: number): void {
    const running = this.running.get(id);
    if (!running) return;
    this.running.delete(id);
    const execution: SqlExecution = { joins: [], scans: fileScans(running) };
    if (this.keepPlans) {
      const { plan, joins } = renderPlan(running.root);
      if (!this.plans.has(plan)) this.plans.set(plan, plan);
      Object.assign(execution, { plan: this.plans.get(plan), joins });
    }
    this.ended.set(id, execution);
  }

  /** The job group that a running execution was started under, where Spark records it. */
  groupOf(id: number): string | undefined {
    return this.running.get(id)?.group;
  }

  finish(): Map<number, SqlExecution> {
    for (const id of this.running.keys()) this.end(id);
    return this.ended;
  }
}
