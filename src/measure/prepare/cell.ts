import { PRECISION_LOOK_SHARE } from '../policy/precision.js';
import type { Runtime } from '../../driver/types.js';
import { isWhole, workloadOf, type SubmitWorkload, type WorkerWorkload } from '../../driver/workloads.js';
import { cellLabel } from '../../results/cells.js';
import type { Cell, Method } from '../../results/types.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import type { ReadyCell } from '../state.js';
import { splitSettings, type KnownSettings } from './settings.js';

export interface Surroundings extends Pick<ReadyCell, 'against' | 'at'> {
  imports: string[];
  /** A key of the jobs' datasets. */
  dataset: string;
  /** The run's, before the cell's own settings. */
  runtime: Runtime;
  settings: KnownSettings;
  trees?: WorkerWorkload['trees'];
  iceberg?: boolean;
  modules?: SubmitWorkload['modules'];
}

export function readyCell(planned: PlannedCell, surroundings: Surroundings): ReadyCell {
  const { against, at, imports, dataset, runtime } = surroundings;
  const { query, variant, config, executors } = planned;
  const { startup, running } = splitSettings(planned.conf, surroundings.settings);
  const workload = workloadOf(planned, {
    imports,
    dataset,
    conf: running,
    trees: surroundings.trees ?? null,
    modules: surroundings.modules,
    iceberg: surroundings.iceberg || undefined,
  });
  const own = isWhole(workload) ? planned.conf : startup;
  return {
    id: `${query.id} ${cellLabel({ variant: variant.id, config })}${against ? ' (--against)' : ''}`,
    against,
    at,
    planned,
    workload,
    runtime: { ...runtime, conf: { ...runtime.conf, ...own }, executors },
    runtimeKey: JSON.stringify([
      runtime.spark.home,
      executors,
      own,
      runtime.libraries?.jars,
      ...(runtime.libraries?.python ? [runtime.libraries.python.folder] : []),
    ]),
    ownStartup: Object.keys(own).length > 0 || runtime.libraries?.classPath !== undefined,
  };
}

/** A cell's results before it has any. `dataset` is a key of the run's datasets. */
export function newRecord(
  { query, variant, config, inapplicable }: PlannedCell,
  dataset: string,
  { precision }: Pick<Method, 'precision'>,
): Cell {
  return {
    query: query.id,
    variant: variant.id,
    config,
    dataset,
    status: inapplicable === undefined ? 'pending' : 'inapplicable',
    problem: inapplicable === undefined ? undefined : { message: inapplicable },
    unchecked: query.deterministic === false ? 'not-deterministic' : undefined,
    samples: [],
    lookShare: precision === undefined ? undefined : PRECISION_LOOK_SHARE,
    joins: [],
  };
}
