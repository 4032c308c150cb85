import { statSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { redact } from '../base/secrets.js';
import { parseHdfsUrl } from '../storage/address.js';
import { hadoopConfDir } from '../storage/hadoop-conf.js';

export interface TargetOptions {
  cluster?: boolean;
  master?: string;
  hdfs?: string;
  datanode?: string;
  /** The run varies `executors`. */
  needsExecutors?: boolean;
  /** Some table is a local file, which executors must be able to read once it is prepared. */
  needsStorage?: boolean;
}

export const LOCAL_MASTER = 'local[*]';

/** The driver is the only executor. */
export function isLocal(master: string): boolean {
  return /^local(\[|$)/.test(master);
}

/** Executors, if there are any, are on this machine. */
export function isOnThisMachine(master: string): boolean {
  return isLocal(master) || master.startsWith('local-cluster[');
}

export const NO_CONNECT =
  'bench needs the driver and its event log on this machine, so it cannot use Spark Connect.';

function checkMaster(master: string): void {
  if (master.startsWith('sc://'))
    throw new InputError(
      `--master ${redact('', master)} is a Spark Connect server`,
      `${NO_CONNECT} Give the cluster's own master.`,
    );
  if (
    master.startsWith('local') &&
    !/^local(\[(\*|[1-9]\d*)(\s*,\s*\d+)?\]|-cluster\[[\d, ]+\])?$/.test(master)
  ) {
    throw new InputError(
      `--master ${master} is not a master`,
      "Write it as 'local[4]' or 'local[*]', or for a standalone cluster as spark://host:7077.",
    );
  }
}

function checkYarn(): void {
  const dir = hadoopConfDir();
  if (dir && statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return;
  throw new InputError(
    dir ? `HADOOP_CONF_DIR is ${dir}, which is not a folder` : '--master yarn needs HADOOP_CONF_DIR',
    "Set it to the folder with your cluster's yarn-site.xml, or use --cluster for a YARN on this machine.",
  );
}

/** Refuses what can be refused before anything is installed or started. */
export function checkTargetOptions(options: TargetOptions): void {
  if (options.datanode !== undefined && options.hdfs === undefined) {
    throw new InputError('--datanode applies only to --hdfs', 'Add --hdfs URL, or remove --datanode.');
  }
  if (options.cluster) return;
  const { master = LOCAL_MASTER, hdfs } = options;
  if (hdfs !== undefined) parseHdfsUrl(hdfs);
  if (master !== 'yarn') checkMaster(master);
  if (options.needsStorage && hdfs === undefined && !isOnThisMachine(master)) {
    throw new InputError(
      `executors on ${master} cannot read this machine's files`,
      'Add --hdfs http://namenode:9870/some/folder to upload the tables, or give each table as a URI that they can read.',
    );
  }
  if (master === 'yarn') checkYarn();
  if (options.needsExecutors && master !== 'yarn' && !/^(spark|k8s):\/\//.test(master)) {
    throw new InputError(
      `the executors axis needs a cluster: ${master} ignores the number of executors`,
      'Add --cluster for a YARN on this machine, or --master for your own cluster.',
    );
  }
}
