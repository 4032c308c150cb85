import type { Storage } from '../storage/types.js';
import type { Spark } from '../toolchain/types.js';

/** What spark-submit needs to reach a target, on top of the toolchain's environment. */
export interface Launch {
  /** Settings that the user's own --conf overrides. */
  conf: Record<string, string>;
  /** Settings that nothing overrides: an executor count, and the address of the managed YARN. */
  forced: Record<string, string>;
  env: Record<string, string | undefined>;
}

/** Where Spark runs, and where its tables are kept. */
export interface Target {
  master: string;
  /** Holds prepared tables. When local, it is the data folder of SPARKBENCH_HOME. */
  storage: Storage;
  /** False when executors cannot read `storage`, so that only tables given as URIs can be used. */
  shared: boolean;
  /** The cores that all executors share, when they are known to run on this machine. */
  localCores?: number;
  /** `executors` asks for exactly that many. `conf` is the user's own settings, which may size them. */
  launch(spark: Spark, executors?: number, conf?: Record<string, string>): Promise<Launch>;
  /** Why no job could run now, as far as can be asked. */
  obstacle(): Promise<string | undefined>;
  /** Stops a cluster that was started for this command alone. */
  release(): Promise<void>;
}
