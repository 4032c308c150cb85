// An application as its author sees it: the actions that it ran.
import { distinct, groupBy, listSome } from '../base/lists.js';
import { lengthOf, union, type Period } from './intervals.js';
import { roleOf, type Role } from './plan/names.js';
import { listSteps, PREPARES } from './plan/stages.js';
import { scopeOfJobs, type Scope } from './scope.js';
import type { EventLog, Job, Operator, SqlExecution } from './types.js';
import { isBlindCallSite } from './wording.js';

/** A SQL execution with those that it started, or a job of an RDD. */
export interface LogQuery {
  kind: 'sql' | 'job';
  /** Spark's id for the execution or the job. */
  id: number;
  /** Spark's description of it, unless that says nothing. */
  name?: string;
  /** What it does. */
  description: string;
  status: 'complete' | 'failed' | 'running';
  failure?: string;
  /** When it ran, with the jobs that prepared its tables. */
  spans: Period[];
  ms: number;
  scope: Scope;
  operators: Operator[];
  /** Those that its session had changed. */
  settings: Map<string, string>;
}

/** Spark cancels the jobs that adaptive execution no longer needs, and those of a stream that is stopped. */
export function isCancelled({ failure }: Job): boolean {
  return /^(\[\w+\] )?Job \d+ cancelled/.test(failure ?? '');
}

/** A task's error says more than the job's. */
export function failureOf({ failure, stages }: Job): string | undefined {
  return failure && (stages.findLast((stage) => stage.failure)?.failure ?? failure.split('\n')[0]);
}

const STEPS: Partial<Record<Role, string>> = {
  join: 'join',
  python: 'Python UDF',
  aggregate: 'aggregate',
  window: 'window',
};

function describe(operators: Operator[], { stages }: Scope): string {
  const tables = (role: Role): string =>
    listSome(distinct(operators.flatMap(({ name, table }) => (roleOf(name) === role && table) || [])), 3);
  const [read, written] = [tables('scan'), tables('write')];
  if (operators.length === 0) return listSteps(stages.flatMap(({ description }) => description.split(', ')));
  const source = read ? `scan ${read}` : operators.some(({ name }) => name === 'Range') ? 'range' : undefined;
  const steps = operators.toReversed().flatMap(({ name }) => STEPS[roleOf(name) ?? 'scan'] ?? []);
  const all = [source ?? [], steps, written ? `write ${written}` : []].flat();
  return listSteps(all) || operators.find(({ name }) => name)?.name || 'no plan';
}

function failureIn(root: SqlExecution | undefined, jobs: Job[]): string | undefined {
  const failed = jobs.findLast((job) => job.failure !== undefined && !isCancelled(job));
  if (failed) return failureOf(failed);
  // Where Spark does not say how the execution ended, its last job does.
  if (root?.error === undefined) return jobs.at(-1)?.failure?.split('\n')[0];
  return root.error.split('\n')[0] || undefined;
}

function queryOf(log: EventLog, root: SqlExecution | undefined, jobs: Job[]): LogQuery {
  const scope = scopeOfJobs(log, jobs);
  const ran = scope.executions.length > 0 || !root ? scope.executions : [root];
  const operators = ran.flatMap((one) => one.operators);
  // In a log that goes on to the application's end, only the event is missing.
  const isOver = jobs.every(({ endMs }) => endMs !== undefined) && (!root || root.ended || log.app.complete);
  const endMs = root?.endMs ?? (isOver ? scope.busy.at(-1)?.endMs : undefined) ?? log.lastMs;
  const spans = union([...scope.busy, ...(root?.startMs ? [{ startMs: root.startMs, endMs }] : [])]);
  const failure = failureIn(root, jobs);
  return {
    kind: root ? 'sql' : 'job',
    id: root?.id ?? jobs.at(-1)?.id ?? 0,
    name: root?.name && !isBlindCallSite(root.name) ? root.name : undefined,
    description: describe(operators, scope),
    status: failure ? 'failed' : isOver || root?.ended ? 'complete' : 'running',
    failure,
    spans,
    ms: lengthOf(spans),
    scope,
    operators,
    settings: root?.settings ?? new Map<string, string>(),
  };
}

/** In the order in which they started. An execution that ran no job is left out, unless it failed. */
export function queriesOf(log: EventLog): LogQuery[] {
  const rootOf = (id: number | undefined): SqlExecution | undefined => {
    const execution = id === undefined ? undefined : log.executions.get(id);
    return execution && (log.executions.get(execution.root) ?? execution);
  };
  // A job that lists a table's files, or infers its schema, counts with the query that comes next.
  const owners = new Map<Job, SqlExecution | Job>();
  let next: SqlExecution | undefined;
  for (const job of log.jobs.toReversed()) {
    const root = rootOf(job.execution);
    const { failure, stages } = job;
    const prepares = !failure && stages.length > 0 && stages.every((one) => one.description === PREPARES);
    owners.set(job, root ?? (prepares ? next : undefined) ?? job);
    next = root ?? next;
  }
  const groups = groupBy(log.jobs, (job) => owners.get(job) ?? job);
  for (const execution of log.executions.values())
    if (execution.error && rootOf(execution.id) === execution && !groups.has(execution))
      groups.set(execution, []);
  return [...groups]
    .map(([owner, jobs]) => queryOf(log, 'root' in owner ? owner : undefined, jobs))
    .sort((a, b) => (a.spans[0]?.startMs ?? 0) - (b.spans[0]?.startMs ?? 0));
}

/** "query 3" or "job 7". */
export function queryLabel({ kind, id }: Pick<LogQuery, 'kind' | 'id'>): string {
  return `${kind === 'sql' ? 'query' : 'job'} ${id}`;
}
