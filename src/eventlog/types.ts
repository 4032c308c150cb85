/** Work done, summed over tasks. */
export interface Metrics {
  /** The union of the jobs' intervals. */
  jobMs: number;
  jobs: number;
  stages: number;
  tasks: number;
  failedTasks: number;
  runMs: number;
  cpuMs: number;
  gcMs: number;
  shuffleWaitMs: number;
  inputBytes: number;
  inputRecords: number;
  outputBytes: number;
  outputRecords: number;
  /** The data files that were added, for a cell with an output or a sink that writes. */
  outputFiles?: number;
  shuffleReadBytes: number;
  shuffleWriteBytes: number;
  memorySpillBytes: number;
  diskSpillBytes: number;
}

export interface Finding {
  kind: string;
  /** The evidence, in one sentence. */
  message: string;
  remedy: string;
}

/** Where a sample's time went. The parts add up to its `seconds`. */
export interface TimeSplit {
  /** On the driver, before the first job. */
  beforeMs: number;
  jobsMs: number;
  betweenMs: number;
  afterMs: number;
}

/** A stage on a sample's timeline, in milliseconds from the sample's start. */
export interface StageSpan {
  id: number;
  name: string;
  startMs: number;
  endMs: number;
  tasks: number;
}

/** All that the event log says of one sample. */
export interface SampleEvidence {
  metrics: Metrics;
  split: TimeSplit;
  stages: StageSpan[];
  findings: Finding[];
  /** The final plans of its SQL executions as indented trees, free of run-specific ids and paths. */
  plan?: string;
  /** The join operators in `plan`, such as BroadcastHashJoin. */
  joins: string[];
  /** Executors alive during the sample. A local driver counts as one. */
  executors: number;
  lostExecutors: number;
  /** The names of jobs that ran before the clock started. */
  untimedJobs?: string[];
}

/** The counters that a stage sums over its tasks. */
export interface StageMetrics extends Omit<Metrics, 'jobMs' | 'jobs' | 'stages' | 'outputFiles'> {
  killedTasks: number;
  speculativeTasks: number;
  /** From each task's launch to its end: how long it held a core. */
  taskMs: number;
  shuffleReadRecords: number;
  shuffleWriteRecords: number;
}

/** One attempt of a stage that ran. Times are in milliseconds since the epoch. */
export interface Stage {
  id: number;
  attempt: number;
  name: string;
  status: 'running' | 'complete' | 'failed';
  startMs: number;
  endMs?: number;
  metrics: StageMetrics;
  /** Of its successful tasks. The median is within 1%. */
  medianRunMs: number;
  longestRunMs: number;
  largestShuffleReadBytes: number;
  runsPython: boolean;
  scansText: boolean;
  /** Why its first failed task failed. */
  failure?: string;
}

export interface Job {
  id: number;
  /** Why it failed or was cancelled. */
  failure?: string;
  startMs: number;
  endMs?: number;
  group?: string;
  /** The id of its SQL execution. */
  execution?: number;
  stages: Stage[];
}

/** The files that one scan of a SQL execution listed. */
export interface FileScan {
  files: number;
  bytes: number;
}

/** A SQL execution. */
export interface SqlExecution {
  plan?: string;
  joins: string[];
  scans: FileScan[];
}

export interface Executor {
  cores: number;
  addedMs: number;
  removedMs?: number;
  /** It died, rather than being released. */
  lost: boolean;
}

export interface EventLog {
  app: { id: string; name: string; spark: string; complete: boolean; startMs: number; endMs?: number };
  /** There is evidence that events are missing. */
  droppedEvents: boolean;
  lastJobEndMs?: number;
  /** The latest time that any event gave. */
  lastMs: number;
  /** spark.task.cpus */
  coresPerTask: number;
  /** Each setting's latest value: at start-up, or in a SQL execution. */
  settings: Map<string, string>;
  jobs: Job[];
  jobsById: Map<number, Job>;
  jobsByGroup: Map<string, Job[]>;
  stages: Stage[];
  executions: Map<number, SqlExecution>;
  executors: Executor[];
}
