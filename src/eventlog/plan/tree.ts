// Finds one's way in a plan that is stored as a list.
import { distinct, groupBy } from '../../base/lists.js';
import type { Operator, Stage } from '../types.js';
import { joinName, roleOf } from './names.js';

export interface Branch {
  operator: Operator;
  parent?: Branch;
  inputs: Branch[];
}

/** In the order of `operators`, which may hold several plans. */
export function branchesOf(operators: readonly Operator[]): Branch[] {
  const above: Branch[] = [];
  return operators.map((operator) => {
    const parent = above[operator.depth - 1];
    const branch: Branch = { operator, parent, inputs: [] };
    parent?.inputs.push(branch);
    above[operator.depth] = branch;
    return branch;
  });
}

/** They give as many rows as they take, and do not count them. */
const KEEPS_ROWS = /Project$|Sort$|ShuffleRead|^Reused|^Window$|^Coalesce$/;

/** The rows that an operator gave, which for some are known only from their input. */
export function rowsOf(from: Branch | undefined): number | undefined {
  let branch = from;
  while (branch && branch.operator.rows === undefined && KEEPS_ROWS.test(branch.operator.name))
    branch = branch.inputs[0];
  return branch?.operator.rows;
}

/** The shuffle or the broadcast that brings one side of a join to it, if there is one. */
export function exchangeOf(branch: Branch | undefined): Branch | undefined {
  if (!branch) return undefined;
  const role = roleOf(branch.operator.name);
  if (role === 'shuffle') return branch;
  if (/Sort$|ShuffleRead|Columnar/.test(branch.operator.name)) return exchangeOf(branch.inputs[0]);
  return role === 'broadcast' ? branch : undefined;
}

export interface Join extends Branch {
  /** Spark's own name for it. */
  name: string;
  /** Such as "id = customer". Empty for a join with no equal keys. */
  keys: string;
  /** Such as Inner or LeftOuter. */
  type: string;
}

const JOIN_TYPE = /\b(Inner|Cross|(?:Left|Right|Full)Outer|Left(?:Semi|Anti|Single)|ExistenceJoin)\b/;

export function joinsOf(branches: Branch[]): Join[] {
  return branches.flatMap((branch) => {
    const name = joinName(branch.operator.name);
    if (!name) return [];
    const { text } = branch.operator;
    const [, left = '', right = ''] = /^\S+ \[(.*?)\], \[(.*?)\], /.exec(text) ?? [];
    const keys = left === right ? left : [left, right].sort().join(' = ');
    const type = JOIN_TYPE.exec(text)?.[1] ?? '';
    return { ...branch, name, keys, type };
  });
}

/** Such as "Scan parquet". */
export function readerOf({ name }: Operator): string {
  return /^\w+( (?!\S*[.:/(])\w+)?/.exec(name)?.[0] ?? name;
}

/** Such as "Scan parquet of orders". */
export function scanName(scan: Operator): string {
  const reader = readerOf(scan);
  return scan.table && !reader.endsWith(` ${scan.table}`) ? `${reader} of ${scan.table}` : reader;
}

/** The filters of one kind in a scan's text, less those that only ask for a value. */
export function filtersOf({ text }: Operator, kind: 'PartitionFilters' | 'PushedFilters'): string {
  const list = new RegExp(`${kind}: \\[(.*?)(?:\\]|\\.\\.\\.)(?=,? \\w+: |$)`).exec(text)?.[1] ?? '';
  return list
    .replace(/isnotnull\([^()]*\)|(?<=^|, )[\w.]+ IS NOT NULL(?=,|$)|dynamicpruningexpression\(true\)/gi, '')
    .replace(/^[, ]+|[, ]+$|(?<=, )[, ]+/g, '');
}

/** Finds each attempt of the stages that ran some operators. */
export function stagesThatRan(stages: Stage[]): (operators: Operator[]) => Stage[] {
  const attempts = groupBy(stages, ({ id }) => id);
  return (operators) =>
    distinct(operators.flatMap((one) => one.stages)).flatMap((id) => attempts.get(id) ?? []);
}
