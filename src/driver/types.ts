import type { Context } from '../base/context.js';
import type { Target } from '../cluster/types.js';
import type { SampleEvidence } from '../eventlog/sample.js';
import type { PythonPackages } from '../toolchain/requirements.js';
import type { Spark } from '../toolchain/types.js';
import type { Facts, JobProblem, Step, WorkerInput } from './messages.js';
import type { Workload } from './workloads.js';

export interface Libraries {
  /** The table formats that they were chosen for. */
  formats: string[];
  jars: string[];
  pyFiles: string[];
  /** Those of the jars that must be there when a JVM starts. */
  classPath?: string[];
  python?: PythonPackages;
}

/** What the user has let through the fence, and what can never be. */
export interface Fence {
  /** `folders` are paths or URIs, `files` are local, and `names` are tables or formats in lower case. */
  allowed: { folders: string[]; files: string[]; names: string[] };
  /** Every table of the suite, with its paths, URIs or globs, and its names in the suite and in a catalog. */
  declared: { table: string; places: string[]; names: string[] }[];
}

/** What an application starts with. `conf` holds the user's own settings. */
export interface Runtime {
  driver: Driver;
  spark: Spark;
  target: Target;
  conf: Record<string, string>;
  libraries?: Libraries;
  /** Exactly this many executors. */
  executors?: number;
  /** The size of Spark's cache of generated code, unless the user sets it. */
  codeCache?: number;
  /** bench's own jobs start from the archive of Spark's classes. */
  quickStart?: boolean;
  /** No table is on a remote file system. */
  localTables?: boolean;
  /** Without it, nothing is allowed. */
  fence?: Fence;
}

/** An application to open, and the cells that it may be asked to execute. */
export interface Opening {
  id: string;
  /** Absent for work outside the trials. */
  trial?: number;
  runtime: Runtime;
  /** Applications that are alive together have different keys. */
  runtimeKey?: string;
  workloads: Record<string, Workload>;
  /** The cells have start-up settings of their own, so they are to blame if Spark cannot start. */
  ownStartup: boolean;
  /** Folders beyond its scratch space that it writes in for bench, as `save` steps do. */
  writesIn?: string[];
  /** It is to outlive these cells, and be given others by `reopen`. */
  renewable?: boolean;
}

/** Untimed work for the Python module `sparkbench.<name>`, whose `run` is given `input`. */
export interface Task {
  name: string;
  input: object;
  runtime: Runtime;
  /** The folders that it may write in. */
  writesIn?: string[];
}

/** pyspark-jobs/sparkbench/describe.py gives it. `unread` says that Spark failed, and not one of bench's checks. */
export type Reply<T> = { value: T } | { problem: JobProblem; unread: boolean };

export type Ask = <T>(type: string, question: object) => Promise<Reply<T>>;

/** What all applications of a run share. */
export interface RunFacts extends Pick<WorkerInput, 'datasets' | 'timeoutSeconds'> {
  runDir: string;
  /** Tells this run's scratch space from any other's, and stays the same when it is resumed. */
  runId: string;
  /** Nothing may run before a sample. */
  cold: boolean;
  /** Each cell is executed once. */
  smoke?: boolean;
}

/** The only way to start Spark. */
export interface Driver {
  /** Returns what the task returns. */
  runTask<T>(task: Task, context: Context): Promise<T>;
  /** Has the task answer questions, in order, while `talk` lasts. Its input must hold every secret that they will. */
  converse<T>(task: Task, context: Context, talk: (ask: Ask) => Promise<T>): Promise<T>;
  forRun(run: RunFacts): RunDriver;
}

/** All that measuring needs of Spark. */
export interface RunDriver {
  /** Resolves once the application is ready, or has failed to start. `signal` ends it at any time. */
  open(opening: Opening, signal: AbortSignal): Promise<Application>;
  /** Replaces the cells of a renewable application, which keeps nothing of their code. Or it says why it cannot. */
  reopen?(application: Application, opening: Opening): Promise<Unrenewable | undefined>;
  /** A folder of the run's storage in which all its applications may write. */
  savesIn?: string;
}

export type Unrenewable = 'ended' | 'holds-files' | 'new-secret';

export interface Application {
  /** In place of its opening's, if it was alive before that. */
  readonly id?: string;
  /** False once it can execute nothing more. */
  readonly alive: boolean;
  /** Executes steps in order. A cell that fails or times out loses its later steps in this application. */
  run(steps: Step[], onStart?: (step: Step) => void): AsyncIterable<Execution>;
  /** What the event log says of some samples, by index, while the application is alive. */
  inspect?(executions: (Execution & Finished)[]): Promise<Evidence['executions']>;
  /** Cancels the step that is under way, and skips the rest. `run` ends once they have gone. */
  cancel?(): Promise<void>;
  /** What `close` would tell of its present cells, while it stays alive. */
  pause?(): Promise<Evidence>;
  /** It compresses the event log, so no other application may be timing a sample. */
  close(): Promise<Evidence>;
}

export interface Finished extends Facts {
  status: 'finished';
  /** From starting spark-submit to starting the clock. */
  sinceLaunchSeconds?: number;
}

/** One run of a cell. `index` counts the application's steps. */
export type Execution = { index: number; step: Step } & (
  | Finished
  /** With `lane` the cell is not at fault. It adds other files or jars than this application holds. */
  | { status: 'failed'; problem: JobProblem; lane?: string }
  | { status: 'timeout'; answering?: boolean }
);

/** What is known of an application once it has ended. */
export interface Evidence {
  /** How long spark-submit was alive. */
  seconds: number;
  /** What the event log says of each sample, time-out and ignored hint, by its index. */
  executions: Map<number, SampleEvidence>;
  /** The event log is missing, or Spark left events out of it. */
  droppedEvents: boolean;
  /** Why the event log could not be read, if an execution finished and it could not. */
  unreadable?: string;
  /** The settings that the user's own application ran with. */
  settings?: ReadonlyMap<string, string>;
  /** The warnings and errors in its log, before any step. */
  complaints?: string[];
  /** A declared table that changed under the application, and the cell that ran last before that was seen. */
  changed?: { dataset: string; table: string; after?: string };
}
