import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { homePath } from '../base/paths.js';
import { localStorage } from '../storage/open.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import type { Spark } from '../toolchain/types.js';
import { driverMemoryMb, thisMachine } from './machine.js';
import type { Target } from './types.js';

export interface TargetOptions {
  cluster?: boolean;
  master?: string;
  hdfs?: string;
  datanode?: string;
  needsExecutors?: boolean;
  sparks: Spark[];
}

export function openTarget(options: TargetOptions, context: Context): Promise<Target> {
  context.signal.throwIfAborted();
  if (options.needsExecutors) {
    throw new InputError('a local master has no executors to count', 'Add --cluster or --master.');
  }
  const machine = thisMachine();
  return Promise.resolve({
    master: options.master ?? 'local[*]',
    storage: localStorage(homePath('data')),
    shared: true,
    localCores: machine.cores,
    async launch(spark) {
      const defaults = await sparkDefaults(spark);
      const conf = {
        'spark.driver.memory': `${driverMemoryMb(machine, true)}m`,
        'spark.driver.host': '127.0.0.1',
        'spark.driver.bindAddress': '127.0.0.1',
      };
      return {
        conf: Object.fromEntries(Object.entries(conf).filter(([key]) => !(key in defaults))),
        env: { SPARK_LOCAL_IP: '127.0.0.1' },
      };
    },
    release: () => Promise.resolve(),
  });
}
