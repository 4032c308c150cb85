import { operatorsOf, type Measured, type Sums } from '../plan/operators.js';
import type { TableNamer } from '../plan/tables.js';
import { renderPlan } from '../plan/text.js';
import type { SqlExecution, Stage } from '../types.js';
import { withoutFolders } from '../wording.js';
import type { Accumulable, Events, PlanNode } from './events.js';
import { excerpt } from './excerpt.js';

export interface PlanOptions {
  /** Whether to keep each plan as text. */
  plans: boolean;
  tableAt?: TableNamer;
}

interface Running extends Measured {
  execution: SqlExecution;
  root: PlanNode;
  group?: string;
}

const NAME_LENGTH = 120;
export const FAILURE_LENGTH = 300;

function add(values: Sums, id: number, value: number): void {
  // A size or a time that was never set is -1.
  if (value >= 0) values.set(id, (values.get(id) ?? 0) + value);
}

/** Follows SQL executions to their final plans. Only a running one holds its tree. */
export class ExecutionTracker {
  private readonly running = new Map<number, Running>();
  private readonly valuesOf = new Map<Stage, Sums>();
  private readonly all = new Map<number, SqlExecution>();
  // A benchmark or a stream repeats a few plans thousands of times.
  private readonly texts = new Map<string, string>();
  private readonly settings = new Map<string, Map<string, string>>();

  constructor(private readonly options: PlanOptions) {}

  get isIdle(): boolean {
    return this.running.size === 0;
  }

  start(fields: Events['SQLExecutionStart']): void {
    const id = fields.executionId;
    const changed = Object.entries(fields.modifiedConfigs ?? {}) as [string, string][];
    const key = JSON.stringify(changed);
    const settings = this.settings.get(key) ?? new Map(changed);
    this.settings.set(key, settings);
    const description = excerpt(String(fields.description ?? '').trim(), NAME_LENGTH * 4);
    const execution: SqlExecution = {
      id,
      root: fields.rootExecutionId ?? id,
      name: withoutFolders(description.replace(/\s+/g, ' ')).slice(0, NAME_LENGTH),
      startMs: fields.time,
      ended: false,
      settings,
      joins: [],
      operators: [],
      columns: [],
      inputs: '',
    };
    this.all.set(id, execution);
    const { sparkPlanInfo: root, jobGroupId: group } = fields;
    this.running.set(id, { execution, root, group, driver: new Map(), stages: new Map() });
  }

  replan(id: number, root: PlanNode): void {
    const running = this.running.get(id);
    if (running) running.root = root;
  }

  addStage(id: number, stage: Stage): void {
    const values: Sums = new Map();
    if (this.running.get(id)?.stages.set(stage, values)) this.valuesOf.set(stage, values);
  }

  measureDriver(id: number, updates: [number, number][]): void {
    const values = this.running.get(id)?.driver;
    if (values) for (const [accumulator, value] of updates) add(values, accumulator, value);
  }

  /** A stage's own totals would not do: they run on from one action to the next, or are reset, and do not say which. */
  measureTask(stage: Stage, updates: Accumulable[] = []): void {
    const values = this.valuesOf.get(stage);
    if (!values) return;
    for (const { ID, Update } of updates) if (typeof Update === 'string') add(values, ID, Number(Update));
  }

  end({ executionId, time, errorMessage }: Events['SQLExecutionEnd']): void {
    const running = this.running.get(executionId);
    if (!running) return;
    const error = typeof errorMessage === 'string' ? excerpt(errorMessage, FAILURE_LENGTH) : undefined;
    Object.assign(running.execution, { ended: true, endMs: time, error });
    this.settle(running);
  }

  /** The job group that a running execution was started under, where Spark records it. */
  groupOf(id?: number): string | undefined {
    return id === undefined ? undefined : this.running.get(id)?.group;
  }

  finish(): Map<number, SqlExecution> {
    for (const running of this.running.values()) this.settle(running);
    return this.all;
  }

  private shared(text: string): string {
    if (!this.texts.has(text)) this.texts.set(text, text);
    return this.texts.get(text) ?? text;
  }

  private settle(running: Running): void {
    const { execution, root } = running;
    this.running.delete(execution.id);
    for (const stage of running.stages.keys()) this.valuesOf.delete(stage);
    const { operators, columns, inputs } = operatorsOf(root, running, this.options.tableAt);
    for (const one of operators)
      Object.assign(one, { name: this.shared(one.name), text: this.shared(one.text) });
    Object.assign(execution, { operators, inputs, columns: columns.map((name) => this.shared(name)) });
    if (!this.options.plans) return;
    const { plan, joins } = renderPlan(root);
    Object.assign(execution, { plan: this.shared(plan), joins });
  }
}
