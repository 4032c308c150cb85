import { formatBytes } from '../../base/units.js';
import { sumMetrics } from '../metrics.js';
import type { Scope } from '../scope.js';
import type { Finding, Stage } from '../types.js';
import { formatMs, stageNumber } from '../wording.js';

const LEAST_BYTES = 1e6;
const LEAST_SHARE = 0.01;
/** Calls that only declare a table. `csv` and `json` also name writers, but those have output. */
const DECLARATION = /^(csv|json|xml|load|sql|table) at /;

function infers({ name, scansText, metrics }: Stage): boolean {
  const keepsNothing = metrics.outputRecords + metrics.shuffleWriteBytes === 0;
  return scansText && DECLARATION.test(name) && keepsNothing && metrics.inputBytes >= LEAST_BYTES;
}

export function schemaInference({ stages, metrics }: Scope): Finding | undefined {
  const scans = stages.filter(infers);
  const { inputBytes, runMs } = sumMetrics(scans);
  if (!scans[0] || runMs < LEAST_SHARE * metrics.runMs) return undefined;
  const more = scans.length > 1 ? ` and ${scans.length - 1} more` : '';
  return {
    kind: 'schema-inference',
    message: `Stage ${stageNumber(scans[0])}${more} read ${formatBytes(inputBytes)} only to infer a schema, in ${formatMs(runMs)} of task time.`,
    remedy: 'Declare the schema, or store the table as Parquet, so that its files are read once.',
  };
}
