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

/** What the executors held, whether or not it was used. */
export interface Cost {
  coreSeconds: number;
  /** The part of those in which a task ran. */
  busyCoreSeconds: number;
  /** In GiB-seconds. Absent if the log has no settings. */
  memorySeconds?: number;
  /** The most that one task held for sorts, joins and aggregates. */
  peakTaskBytes?: number;
  /** The highest reading of an executor's heap, garbage included. Absent if Spark took none. */
  peakHeapBytes?: number;
  /** At the prices that a command was given. A run does not store it. */
  price?: number;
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

/** A stage's largest task over its median one. Absent for a single task, and for bytes if it read none. */
export interface Skew {
  time?: number;
  bytes?: number;
}

/** A stage on a sample's timeline, in milliseconds from the sample's start. */
export interface StageSpan {
  id: number;
  name: string;
  /** What it does. Absent in a run from an earlier release, as is `skew`. */
  description?: string;
  startMs: number;
  endMs: number;
  tasks: number;
  skew?: Skew;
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
  /** As Spark names it. */
  name: string;
  /** What it does, such as "scan orders, partial aggregate". */
  description: string;
  status: 'running' | 'complete' | 'failed';
  startMs: number;
  endMs?: number;
  metrics: StageMetrics;
  /** Of its successful tasks. The median is within 1%. */
  medianRunMs: number;
  longestRunMs: number;
  largestShuffleReadBytes: number;
  /** The most rows that one task read, from storage and from a shuffle. */
  largestRecords: number;
  skew: Skew;
  /** How long its failed tasks held their cores. */
  failedMs: number;
  coresPerTask: number;
  peakTaskBytes?: number;
  peakHeapBytes?: number;
  /** The log has fewer of its tasks than ran. */
  lacksTasks?: true;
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

/** A line of a final plan. A figure that Spark did not record is absent. */
export interface Operator {
  /** As Spark names it, such as SortMergeJoin. */
  name: string;
  /** With its arguments, free of run-specific ids and paths. */
  text: string;
  /** 0 at the top of a plan. An operator's inputs follow it, one deeper. */
  depth: number;
  /** What it scans or writes. */
  table?: string;
  /** The ids of the stages that ran it. */
  stages: number[];
  /** The rows that it gave. */
  rows?: number;
  /** The size of the files that it read or wrote, or of what it shuffled, broadcast or sent to Python. */
  bytes?: number;
  files?: number;
  /** The partitions of its table that it read. */
  partitions?: number;
  spillBytes?: number;
  /** The time that Spark counted for it alone, over all tasks. */
  ms?: number;
  /** Where Spark compiled it into one function with operators below it: that function's time. */
  fusedMs?: number;
  /** All its metrics that add up, by Spark's names, in bytes and milliseconds. */
  metrics?: Record<string, number>;
}

/** A SQL execution. */
export interface SqlExecution {
  id: number;
  /** The execution that started it, or else its own id. */
  root: number;
  /** Spark's description: the text of the SQL, a job description or a call site. */
  name: string;
  startMs?: number;
  endMs?: number;
  ended: boolean;
  /** Empty if it succeeded. Absent before Spark 3.4. */
  error?: string;
  /** Those that its session had changed. */
  settings: Map<string, string>;
  plan?: string;
  joins: string[];
  operators: Operator[];
  /** The names of the columns that its plan mentions. */
  columns: string[];
  /** A digest of the paths that it scans. */
  inputs: string;
}

/** In bytes. */
export interface Memory {
  heap: number;
  overhead: number;
  offHeap: number;
  python: number;
}

export interface Executor {
  cores: number;
  /** What its resource profile asks for, if it has one of its own. */
  memory?: Partial<Memory>;
  addedMs: number;
  removedMs?: number;
  /** It died, rather than being released. */
  lost: boolean;
}

export interface EventLog {
  app: {
    id: string;
    name: string;
    spark: string;
    java?: string;
    complete: boolean;
    startMs: number;
    endMs?: number;
    exitCode?: number;
  };
  /** There is evidence that events are missing. */
  droppedEvents: boolean;
  /** The numbers of the parts that a Databricks log lacks. */
  missingParts: number[];
  clockWentBack: boolean;
  hasCpuTime: boolean;
  /** The latest time that any event gave. */
  lastMs: number;
  /** The settings that it started with. */
  startSettings: Map<string, string>;
  /** Each setting's latest value: at start-up, or in a SQL execution. */
  settings: Map<string, string>;
  jobs: Job[];
  jobsById: Map<number, Job>;
  jobsByGroup: Map<string | undefined, Job[]>;
  stages: Stage[];
  executions: Map<number, SqlExecution>;
  executors: Executor[];
}
