// Iceberg's scans, which have metrics and a text of their own.
import type { PlanNode } from '../replay/events.js';
import type { Operator } from '../types.js';

/** The type of each of its metrics is this and a class. All of them add up. */
export const ICEBERG_METRIC = 'v2Custom_org.apache.iceberg.';

const SPLITS = 'number of file splits read';

// Under Spark 4.1 and later it is IcebergScan(..., filters=...), and before that NAME (branch=null) [filters=...].
const SCAN =
  /^BatchScan .*?(?<columns>\[.*?\]) .*?(?:\bIcebergScan\(.*?, |\[)filters=(?<pushed>.*?)(?:, runtimeFilters=.*|, groupedBy=.*|\]) RuntimeFilters: \[(?<runtime>.*)\]/s;

/** The parts of a scan's text, in the form of a scan of files. Undefined for any other operator. */
export function icebergScan({
  simpleString,
}: PlanNode): { columns: string; filters: Record<string, string> } | undefined {
  const { columns, pushed, runtime } = SCAN.exec(simpleString)?.groups ?? {};
  if (columns === undefined) return undefined;
  return { columns, filters: { PartitionFilters: `[${runtime}]`, PushedFilters: `[${pushed}]` } };
}

export function isIcebergScan({ metrics = {} }: Operator): boolean {
  return SPLITS in metrics;
}

/** The data files that a scan was given. */
export function icebergFigures(
  node: PlanNode,
  metrics: Record<string, number>,
): Pick<Operator, 'files' | 'bytes'> {
  const files = metrics['number of result data files'];
  // A table of metadata, such as orders.files, has splits and no data files.
  if (files === undefined || (files === 0 && metrics[SPLITS])) return {};
  // Iceberg counts its files before a join's keys have pruned them, and only the splits afterwards.
  const splits = metrics[SPLITS] ?? 0;
  const isPruned = /RuntimeFilters: \[dynamicpruningexpression\((?!true\))/.test(node.simpleString);
  if (isPruned && splits < files) return { files: splits };
  return { files, bytes: metrics['total data file size (bytes)'] };
}
