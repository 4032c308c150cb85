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
}
