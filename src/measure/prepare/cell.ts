import { dirname } from 'node:path';
import type { Runtime } from '../../driver/types.js';
import { cellLabel } from '../../results/cells.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import type { Suite } from '../../suite/model/types.js';
import { splitSettings, type SqlSettings } from './settings.js';
import type { LiveCell } from '../types.js';

export function liveCell(
  planned: PlannedCell,
  side: { suite: Suite; against: boolean },
  dataset: string,
  base: Runtime,
  settings: SqlSettings,
): LiveCell {
  const { query, variant, config, executors, inapplicable } = planned;
  const { startup, running } = splitSettings(planned.conf, settings);
  const own = variant.kind === 'submit' ? planned.conf : startup;
  const { against } = side;
  return {
    id: `${query.id} ${cellLabel({ variant: variant.id, config })}${against ? ' (--against)' : ''}`,
    planned,
    against,
    job: {
      kind: variant.kind,
      file: variant.file,
      source: variant.source,
      imports: [dirname(variant.file), ...side.suite.imports],
      dataset: jobDataset(dataset, against),
      tables: variant.tables,
      format: planned.format,
      inferSchema: variant.inferSchema,
      params: planned.params,
      conf: running,
      hints: planned.hints,
      sink: query.sink,
      ordered: query.ordered,
    },
    runtime: { ...base, conf: { ...base.conf, ...own }, executors },
    applicationKey: JSON.stringify([base.spark.home, executors, own]),
    ownStartup: Object.keys(own).length > 0,
    record: {
      query: query.id,
      variant: variant.id,
      config,
      dataset,
      status: inapplicable === undefined ? 'pending' : 'inapplicable',
      problem: inapplicable === undefined ? undefined : { message: inapplicable },
      samples: [],
      joins: [],
    },
  };
}

/** The older suite may declare the same files otherwise. */
export const jobDataset = (key: string, against: boolean): string => (against ? `${key} (--against)` : key);

/** A cell that failed, timed out, answered wrongly or was not applied is measured no further. */
export function isMeasurable({ record }: LiveCell): boolean {
  return record.status === 'pending' || record.status === 'ok';
}
