// The events that bench reads, with the fields that it uses, as Spark writes them.
import { UnreadableError } from '../files/unreadable.js';

export interface TaskMetrics {
  'Executor Run Time'?: number;
  'Executor CPU Time'?: number;
  'JVM GC Time'?: number;
  'Peak Execution Memory'?: number;
  'Memory Bytes Spilled'?: number;
  'Disk Bytes Spilled'?: number;
  'Shuffle Read Metrics'?: Partial<
    Record<'Fetch Wait Time' | 'Remote Bytes Read' | 'Local Bytes Read' | 'Total Records Read', number>
  >;
  'Shuffle Write Metrics'?: Partial<Record<'Shuffle Bytes Written' | 'Shuffle Records Written', number>>;
  'Input Metrics'?: Partial<Record<'Bytes Read' | 'Records Read', number>>;
  'Output Metrics'?: Partial<Record<'Bytes Written' | 'Records Written', number>>;
}

/** What one task added to an accumulator. Spark gives a SQL metric's as text. */
export interface Accumulable {
  ID: number;
  Update?: unknown;
}

type ExecutorMetrics = { JVMHeapMemory?: number };

export interface TaskEnd {
  'Stage ID': number;
  'Stage Attempt ID': number;
  'Task End Reason': { Reason: string; 'Class Name'?: string; Description?: string | null };
  'Task Info': {
    'Launch Time': number;
    'Finish Time': number;
    Speculative: boolean;
    Accumulables?: Accumulable[];
  };
  'Task Executor Metrics'?: ExecutorMetrics;
  'Task Metrics'?: TaskMetrics;
}

export interface StageInfo {
  'Stage ID': number;
  'Stage Attempt ID': number;
  'Stage Name': string;
  'Number of Tasks': number;
  'RDD Info'?: { Name: string; Scope?: string }[];
  'Submission Time'?: number;
  'Completion Time'?: number;
  'Failure Reason'?: string;
  'Resource Profile Id'?: number;
}

export interface PlanNode {
  nodeName: string;
  simpleString: string;
  children: PlanNode[];
  metadata?: Record<string, string>;
  metrics?: { name: string; accumulatorId: number; metricType?: string }[];
}

export type Properties = Record<string, string | undefined>;
type Requests = Record<string, { Amount: number } | undefined>;

/** By name, less its package and `SparkListener`. */
export interface Events {
  LogStart: { 'Spark Version': string };
  /** Databricks starts each part of a log with it. */
  DBCEventLoggingListenerMetadata: { 'Spark Version'?: string; 'Rollover Number'?: number };
  ApplicationStart: { 'App Name'?: string; 'App ID'?: string; Timestamp: number };
  ApplicationEnd: { Timestamp: number; ExitCode?: number };
  EnvironmentUpdate: { 'Spark Properties'?: Properties; 'JVM Information'?: Properties };
  ResourceProfileAdded: {
    'Resource Profile Id': number;
    'Executor Resource Requests'?: Requests;
    'Task Resource Requests'?: Requests;
  };
  ExecutorAdded: {
    Timestamp: number;
    'Executor ID': string;
    'Executor Info': { 'Total Cores': number; 'Resource Profile Id'?: number };
  };
  ExecutorRemoved: { Timestamp: number; 'Executor ID': string; 'Removed Reason'?: string };
  JobStart: { 'Job ID': number; 'Submission Time': number; 'Stage IDs': number[]; Properties?: Properties };
  JobEnd: {
    'Job ID': number;
    'Completion Time': number;
    'Job Result'?: { Result: string; Exception?: { Message?: string } };
  };
  StageSubmitted: { 'Stage Info': StageInfo };
  StageCompleted: { 'Stage Info': StageInfo };
  StageExecutorMetrics: {
    'Executor ID': string;
    'Stage ID': number;
    'Stage Attempt ID': number;
    'Executor Metrics'?: ExecutorMetrics;
  };
  TaskEnd: TaskEnd;
  SQLExecutionStart: {
    executionId: number;
    rootExecutionId?: number | null;
    description?: string | null;
    time?: number;
    sparkPlanInfo: PlanNode;
    jobGroupId?: string;
    modifiedConfigs?: Properties;
  };
  SQLAdaptiveExecutionUpdate: { executionId: number; sparkPlanInfo: PlanNode };
  DriverAccumUpdates: { executionId: number; accumUpdates: [id: number, value: number][] };
  SQLExecutionEnd: { executionId: number; time?: number; errorMessage?: string | null };
}

export type SparkEvent = { [Kind in keyof Events]: { kind: Kind; fields: Events[Kind] } }[keyof Events];

/** A number from the log. Anything else would spoil every sum that it joined. */
export function numeric(value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new UnreadableError(
    value === undefined ? 'a field is missing' : `${JSON.stringify(value)} is not a number`,
  );
}
