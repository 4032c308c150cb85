// Made-up events in Spark's layout, for cases that a real job cannot be made to produce on demand.
import { replayLog } from '../../src/eventlog/read.js';
import { scratch } from './bench.js';

const SQL = 'org.apache.spark.sql.execution.ui.SparkListener';

export const executorAdded = (id: string, at: number, cores = 2) => ({
  Event: 'SparkListenerExecutorAdded',
  Timestamp: at,
  'Executor ID': id,
  'Executor Info': { 'Total Cores': cores },
});

export const executorRemoved = (id: string, at: number, reason: string) => ({
  Event: 'SparkListenerExecutorRemoved',
  Timestamp: at,
  'Executor ID': id,
  'Removed Reason': reason,
});

export const appStart = (name = 'demo') => [
  { Event: 'SparkListenerLogStart', 'Spark Version': '4.1.2' },
  { Event: 'SparkListenerApplicationStart', 'App Name': name, 'App ID': 'app-1', Timestamp: 1000 },
  executorAdded('driver', 1000),
];

export const appEnd = (at: number) => ({ Event: 'SparkListenerApplicationEnd', Timestamp: at });

export interface TaskSpec {
  reason?: string;
  speculative?: boolean;
  runMs?: number;
  cpuMs?: number;
  gcMs?: number;
  inputBytes?: number;
  inputRecords?: number;
  heapBytes?: number;
  shuffleReadBytes?: number;
  shuffleWriteBytes?: number;
  diskSpillBytes?: number;
}

function taskEnd(stage: number, at: number, task: TaskSpec) {
  const { reason = 'Success', runMs = 100, cpuMs = runMs } = task;
  return {
    Event: 'SparkListenerTaskEnd',
    'Stage ID': stage,
    'Stage Attempt ID': 0,
    'Task End Reason': { Reason: reason },
    'Task Info': {
      'Launch Time': at,
      Speculative: task.speculative ?? false,
      'Finish Time': at + runMs,
      Accumulables: [{ ID: 1, Name: 'a decoy ,"Task Metrics":{', Update: 5 }],
    },
    'Task Executor Metrics': { JVMHeapMemory: task.heapBytes ?? 0 },
    'Task Metrics': {
      'Executor Run Time': runMs,
      'Executor CPU Time': cpuMs * 1e6,
      'JVM GC Time': task.gcMs ?? 0,
      'Disk Bytes Spilled': task.diskSpillBytes ?? 0,
      'Shuffle Read Metrics': { 'Remote Bytes Read': task.shuffleReadBytes ?? 0, 'Local Bytes Read': 0 },
      'Shuffle Write Metrics': { 'Shuffle Bytes Written': task.shuffleWriteBytes ?? 0 },
      'Input Metrics': { 'Bytes Read': task.inputBytes ?? 0, 'Records Read': task.inputRecords ?? 0 },
    },
  };
}

export interface JobSpec {
  id?: number;
  from?: number;
  to?: number;
  group?: string;
  execution?: number;
  name?: string;
  rdd?: string;
  tasks?: TaskSpec[];
}

/** A job of one stage, which has the job's id. It also lists a stage that it skips. */
export function job({ id = 0, from = 2000, to = from + 100, tasks = [{}], ...spec }: JobSpec = {}) {
  const info = {
    'Stage ID': id,
    'Stage Attempt ID': 0,
    'Stage Name': spec.name ?? 'collect at /home/me/job.py:1',
    'Number of Tasks': tasks.filter(({ reason }) => !reason).length,
    'RDD Info': [{ Name: spec.rdd ?? 'MapPartitionsRDD' }],
    'Submission Time': from,
  };
  return [
    {
      Event: 'SparkListenerJobStart',
      'Job ID': id,
      'Submission Time': from,
      'Stage Infos': [info],
      'Stage IDs': [id, id + 1000],
      Properties: { 'spark.jobGroup.id': spec.group, 'spark.sql.execution.id': spec.execution?.toString() },
    },
    { Event: 'SparkListenerStageSubmitted', 'Stage Info': { ...info, Accumulables: [] } },
    ...tasks.map((task) => taskEnd(id, from, task)),
    {
      Event: 'SparkListenerStageCompleted',
      'Stage Info': { ...info, 'Completion Time': to, Accumulables: [] },
    },
    { Event: 'SparkListenerJobEnd', 'Job ID': id, 'Completion Time': to },
  ];
}

export function node(simpleString: string, ...children: any[]) {
  return { nodeName: /^\w+/.exec(simpleString)![0], simpleString, children };
}

export const sqlEvent = (kind: string, executionId: number, fields: object = {}) => ({
  Event: SQL + kind,
  executionId,
  physicalPlanDescription: 'unused',
  ...fields,
});

export const lines = (...events: (object | object[])[]) =>
  events
    .flat()
    .map((event) => `${JSON.stringify(event)}\n`)
    .join('');

export const logOf = (...events: (object | object[])[]) =>
  replayLog(scratch({ log: lines(appStart(), ...events) }));

export const environment = (settings: Record<string, string>) => ({
  Event: 'SparkListenerEnvironmentUpdate',
  'Spark Properties': settings,
});

/** An operator, with what its metrics came to. */
export interface OperatorSpec {
  text: string;
  name?: string;
  metrics?: Record<string, number>;
  metadata?: Record<string, string>;
  inputs?: OperatorSpec[];
}

export const op = (text: string, rows?: number, ...inputs: OperatorSpec[]): OperatorSpec => ({
  text,
  metrics: rows === undefined ? {} : { 'number of output rows': rows },
  inputs,
});

export function scanOf(
  path: string,
  rows: number,
  metrics: Record<string, number> = {},
  metadata = {},
): OperatorSpec {
  return {
    name: 'Scan parquet ',
    text: 'FileScan parquet [id#1L,total#2] Batched: true',
    metrics: {
      'number of output rows': rows,
      'number of files read': 1,
      'size of files read': rows * 10,
      ...metrics,
    },
    metadata: { Location: `InMemoryFileIndex(1 paths)[hdfs://nn:8020/${path}]`, ...metadata },
  };
}

export interface QuerySpec extends JobSpec {
  error?: string;
  settings?: Record<string, string>;
}

/** A SQL execution of one job, whose first task reports all the metrics of `plan`. Its ids follow from `id`. */
export function query(
  plan: OperatorSpec,
  { id = 0, from = 2000, to = from + 1000, ...spec }: QuerySpec = {},
) {
  const updates: object[] = [];
  const nodeOf = ({ text, name, metrics = {}, metadata, inputs = [] }: OperatorSpec): object => ({
    ...node(text.replace(/#(\d+)/g, `#${id}$1`), ...inputs.map(nodeOf)),
    ...(name && { nodeName: name }),
    metadata,
    metrics: Object.entries(metrics).map(([name, value]) => {
      const accumulatorId = 10_000 * id + updates.length;
      updates.push({ ID: accumulatorId, Name: name, Update: String(value), Value: String(value) });
      return { name, accumulatorId, metricType: 'sum' };
    }),
  });
  const start = { sparkPlanInfo: nodeOf(plan), time: from, modifiedConfigs: spec.settings };
  const events: any[] = job({ id, from, to, execution: id, tasks: [{ runMs: to - from }], ...spec });
  events[2]['Task Info'].Accumulables = updates;
  return [
    sqlEvent('SQLExecutionStart', id, start),
    ...events,
    sqlEvent('SQLExecutionEnd', id, { time: to, errorMessage: spec.error ?? '' }),
  ];
}
