// Finds, before anything runs, where a cell would not do what its label says.
import { distinct, listSome } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { isLocal } from '../../cluster/options.js';
import type { JobTable } from '../../driver/tables.js';
import type { Problem } from '../../results/types.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import { KINDS } from '../../suite/model/kinds.js';
import { FORMAT_NAMES } from '../../suite/model/types.js';
import { placeholdersIn } from '../../suite/scan/variables.js';

type Conf = Record<string, string>;

const EXECUTORS_OWN =
  /^spark\.(executor\.(memory|memoryOverhead\w*|cores|instances|extra\w+)|dynamicAllocation\.\w+|speculation)$/;

/** Settings, and the masters under which they do something. */
const NEEDS: [RegExp, (master: string) => boolean][] = [
  [EXECUTORS_OWN, (master) => !isLocal(master)],
  [/^spark\.yarn\./, (master) => master === 'yarn'],
  [/^spark\.kubernetes\./, (master) => master.startsWith('k8s:')],
  [/^spark\.cores\.max$/, (master) => /^(spark:|local-cluster)/.test(master)],
  [/^spark\.executor\.memoryOverhead/, (master) => master === 'yarn' || master.startsWith('k8s:')],
  // These are for a driver inside the cluster.
  [/^spark\.driver\.(cores|memoryOverhead\w*|supervise)$/, () => false],
];

export function idleSettings(keys: string[], master: string): string[] {
  return keys
    .filter((key) => NEEDS.some(([pattern, works]) => pattern.test(key) && !works(master)))
    .map((key) => {
      const instead = key === 'spark.executor.memory' ? ' Set spark.driver.memory.' : '';
      return `${key} does nothing on ${master} with the driver on this machine, so cells that differ only in it do the same.${instead}`;
    });
}

export function placeholderWarnings({ variant, conf }: PlannedCell, runConf: Conf): string[] {
  if (variant.kind !== 'sql' || variant.variables) return [];
  const placeholders = distinct(placeholdersIn(variant.source).map(({ text }) => text));
  if (placeholders.length === 0 || { ...runConf, ...conf }['spark.sql.variable.substitute'] === 'true')
    return [];
  return [
    `${displayPath(variant.file)}: ${listSome(placeholders)} stays text, since nothing is substituted without variables. Give it a value with --var NAME=VALUE.`,
  ];
}

/** A table that is read where it is has only its own format. */
export function formatCheck(
  { query, variant, format, asStored, config }: PlannedCell,
  tables: Record<string, JobTable>,
): { problem?: Problem; warning?: string } {
  if (!KINDS[variant.kind].hasPlan) return {};
  const name = `${query.id} ${variant.id}`;
  if ('format' in config && variant.tables.length === 0)
    return { warning: `${name} reads no table of the suite, so the format axis changes nothing in it.` };
  const others = variant.tables.filter((one) => {
    const table = tables[one];
    return table && table.kind !== 'prepared' && (table.kind === 'catalog' || table.format !== format);
  });
  if (others.length === 0 || asStored) return {};
  const stored = others
    .flatMap((one) => tables[one] ?? [])
    .map((table) => (table.kind === 'files' ? FORMAT_NAMES[table.format] : 'its catalog has it'));
  const message = `${listSome(others)} can be read only as ${listSome(distinct(stored))}`;
  if (!('format' in config) || others.length < variant.tables.length)
    return { warning: `${name} is to read ${format}, but ${message}.` };
  const remedy = 'Leave out the format axis, or give the table as a local file that CSV can hold.';
  return { problem: { message, remedy } };
}
