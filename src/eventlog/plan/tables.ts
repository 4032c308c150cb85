// A short name for what an operator scans or writes.
import type { PlanNode } from '../replay/events.js';

/** The table at a path, which may be cut short. */
export type TableNamer = (path: string) => string | undefined;

const LOCATION = /(?:Index(?:\(\d+ paths\))?\[|^(?:Execute \w+|\w*Scan \w+) )(\w+:\/[^\],]*)/;
/** Iceberg names a scan for its table, with no quotes, or for the path that it was given. */
const BATCH_SCAN = /^BatchScan (?:(?<path>(?:\w+:)?\/.*)|(?:.*\.)?(?<name>[\p{L}\p{N}_`-]+))$/u;
const ICEBERG_WRITE = /\bIcebergWrite\(table=(?:(?<path>(?:\w+:)?\/[^,]*)|(?:[^,]*\.)?(?<name>[^.,]+)),/;
const CATALOG_NAME = /(?:^| )((?:`[^`]+`|\w+)(?:\.(?:`[^`]+`|\w+))+)(?=[ ,[]|$)/;
/** A partition, a glob, a date or one file of many. */
const NOT_A_NAME = /=|[*?{]|^[\d\W_T]*$|^part-|^_/;

function nameInPath(path: string): string | undefined {
  const folders = path
    .replace(/^\w+:(\/\/[^/]*)?/, '')
    .replace(/\/metadata\/[^/]*\.metadata\.json(\.gz)?$/, '')
    .split('/');
  return folders.findLast((folder) => !NOT_A_NAME.test(folder))?.replace(/(?<=.)\..*$/, '');
}

function ownNameOf({ nodeName, simpleString }: PlanNode): { path?: string; name?: string } {
  return (BATCH_SCAN.exec(nodeName) ?? ICEBERG_WRITE.exec(simpleString))?.groups ?? {};
}

export function pathOf(node: PlanNode): string | undefined {
  return ownNameOf(node).path ?? LOCATION.exec(node.metadata?.Location ?? node.simpleString)?.[1];
}

export function tableNameOf(node: PlanNode, tableAt?: TableNamer): string | undefined {
  const { nodeName, simpleString } = node;
  const path = pathOf(node);
  const given = path && tableAt?.(path.replace(/\.{3,}$/, ''));
  if (given) return given;
  const own = ownNameOf(node);
  if (own.path) return nameInPath(own.path);
  const named = CATALOG_NAME.exec(nodeName)?.[1];
  if (named) return named.split('.').at(-1)?.replaceAll('`', '');
  if (path) return nameInPath(path);
  // A command names its table among its arguments.
  const argument = /^(?:Execute \w+ )((?:`[^`]+`\.)*`([^`]+)`)/.exec(simpleString)?.[2];
  return argument ?? own.name?.replaceAll('`', '');
}
