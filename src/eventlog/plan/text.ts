import { REDACTED } from '../../base/secrets.js';
import type { PlanNode } from '../replay/events.js';
import { icebergScan } from './iceberg.js';
import { joinName } from './names.js';
import { walk } from './walk.js';

const RUN_SPECIFIC: [RegExp, string][] = [
  [/,? \[(plan_id=|id=#?)\d+\]/g, ''],
  [/#\d+L?/g, ''],
  // In an accelerator's scan, these are cut at a length that depends on ids.
  [/ Batched: .*?, Location: /, ' Location: '],
  [/\bsparkbench_[0-9a-f]{12}\b/g, 'scratch'],
  [/\b\w+FileIndex(\(\d+ paths\))?\[[^\]]*(\]|\.\.\.)/g, 'files'],
  [/\b(file|hdfs|s?webhdfs|s3[an]?|gs|abfss?|wasbs?|dbfs):\/[^\s,\])]*/g, '<path>'],
  [/\bpath=\/[^,\]]*/g, 'path=<path>'],
  [/\$\$Lambda[$\w]*\/(0x)?[0-9a-f]+/g, '$$$$Lambda'],
  [/(?<=[\w$])@[0-9a-f]{5,8}\b/g, ''],
  [/\b(lambda [a-z]+|_common_expr)_\d+/g, '$1'],
  [/\b(randn?|uuid)\((Some\()?-?\d{10,}\)?\)/g, '$1()'],
  [/RDD\[\d+\] at \w+ at \S+/g, 'RDD'],
];

/** The key of aes_encrypt stands in a plan as bytes, and in a column's name as it was written. */
function withoutKeys(text: string): string {
  if (!/aes_?(en|de)crypt/i.test(text)) return text;
  return text
    .replace(/0x[0-9A-F]{32,}/g, REDACTED)
    .replace(/(aes_(?:en|de)crypt\((?:[^,()]|\([^()]*\))*, )[^,)]+/g, `$1${REDACTED}`);
}

function scanText(name: string, columns: string, filters: Record<string, string> = {}): string {
  const given = ['PartitionFilters', 'PushedFilters']
    .filter((key) => (filters[key] ?? '[]') !== '[]')
    .map((key) => `${key}: ${filters[key]}`);
  return [name.trim(), columns, ...given].join(' ');
}

/** A scan's is rebuilt. Spark cuts it at a length that depends on ids and paths, and Iceberg puts a snapshot's id in it. */
function textOf(node: PlanNode): string {
  const { nodeName, simpleString, metadata } = node;
  if (simpleString.startsWith('FileScan'))
    return scanText(nodeName, /\[.*?\]/.exec(simpleString)?.[0] ?? '', metadata);
  const iceberg = icebergScan(node);
  if (!iceberg) return simpleString;
  return scanText(nodeName.replace(/ (\w+:)?\/.*/, ' <path>'), iceberg.columns, iceberg.filters);
}

export function describe(node: PlanNode): string {
  if (node.simpleString.includes('NoopWrite')) return 'Discard';
  const text = textOf(node);
  return RUN_SPECIFIC.reduce((line, [pattern, plain]) => line.replace(pattern, plain), withoutKeys(text))
    .replace(/\s+/g, ' ')
    .trim();
}

/** A plan as an indented tree that reads the same in every run, and its join operators from the top down. */
export function renderPlan(root: PlanNode): { plan: string; joins: string[] } {
  const placed = walk(root);
  return {
    plan: placed.map(({ node, depth }) => '  '.repeat(depth) + describe(node)).join('\n'),
    joins: placed.flatMap(({ node }) => joinName(node.nodeName) ?? []),
  };
}
