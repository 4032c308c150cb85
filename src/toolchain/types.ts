import type { SparkEnv } from './spark-env.js';

/** One Spark, with the Java and Python that run it. */
export interface Spark {
  version: string;
  home: string;
  /** The path of spark-submit. */
  submit: string;
  /** False when it is the user's own. */
  managed: boolean;
  javaVersion: string;
  /** The driver's Python. */
  python: string;
  pythonVersion: string;
  /** Folders the driver appends to sys.path, to find pyarrow when its Python has none. */
  driverPath: string[];
  sparkEnv?: SparkEnv;
  /** The environment for spark-submit, on top of this process's. undefined removes a variable. */
  env: Record<string, string | undefined>;
}
