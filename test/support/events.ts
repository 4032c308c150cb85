// Made-up events in Spark's layout, for cases that a real job cannot be made to produce on demand.
import { readEventLog } from '../../src/eventlog/read.js';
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
    'Task Metrics': {
      'Executor Run Time': runMs,
      'Executor CPU Time': cpuMs * 1e6,
      'JVM GC Time': task.gcMs ?? 0,
      'Disk Bytes Spilled': task.diskSpillBytes ?? 0,
      'Shuffle Read Metrics': { 'Remote Bytes Read': task.shuffleReadBytes ?? 0, 'Local Bytes Read': 0 },
      'Shuffle Write Metrics': { 'Shuffle Bytes Written': task.shuffleWriteBytes ?? 0 },
      'Input Metrics': { 'Bytes Read': task.inputBytes ?? 0 },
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
  readEventLog(scratch({ log: lines(appStart(), ...events) }));
