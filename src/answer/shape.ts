// The names and types of a result's columns, where they are part of the answer.
import { positionsOf } from './columns.js';
import type { Rule, TakenResult } from './types.js';

type Shaped = Pick<TakenResult, 'columns' | 'traits' | 'written'> & { label: string };

const MOST_TYPES_SHOWN = 3;
const FIELD_NAME = /(?<=[<,])[^<>,:]+:/g;
/** Spark makes up the name of an expression from its text. */
const GIVEN_NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;

const fieldsOf = (type: string): string[] => type.match(FIELD_NAME) ?? [];

function lostColumn(sides: [Shaped, Shaped], { ignore = [] }: Rule): string | undefined {
  for (const column of ignore) {
    const has = ({ columns = [] }: Shaped): boolean =>
      positionsOf(column, columns).some((at) => at < columns.length);
    const [having, lacking] = [sides.find(has), sides.find((side) => side.columns?.length && !has(side))];
    if (having && lacking)
      return `${having.label} has the ignored column ${column}, and ${lacking.label} does not`;
  }
  return undefined;
}

function otherNames(found: Shaped, wanted: Shaped, isWritten: boolean): string | undefined {
  const [own = [], names = []] = [found.columns, wanted.columns];
  const isRenamed = (name: string, at: number, other = own[at] ?? ''): boolean =>
    isWritten
      ? name !== other
      : [name, other].every((one) => GIVEN_NAME.test(one)) && name.toLowerCase() !== other.toLowerCase();
  // A folder with no files has no columns.
  if (own.length === 0 || names.length === 0) return undefined;
  if (own.length === names.length && !names.some((name, at) => isRenamed(name, at))) return undefined;
  return `${found.label} has the columns ${own.join(', ')}, and ${wanted.label} has ${names.join(', ')}`;
}

function otherTypes(found: Shaped, wanted: Shaped): string | undefined {
  const [own = [], types = []] = [found.traits?.types, wanted.traits?.types];
  const changed = types.flatMap((type, at) => {
    const other = own[at] ?? type;
    const isUntyped = [found, wanted].some(({ written }) => written?.untyped.includes(at));
    const isSame = isUntyped
      ? String(fieldsOf(type).sort()) === String(fieldsOf(other).sort())
      : type === other;
    return isSame
      ? []
      : `${wanted.columns?.[at]} is ${other} in ${found.label}, and ${type} in ${wanted.label}`;
  });
  return changed.length > 0 ? changed.slice(0, MOST_TYPES_SHOWN).join('; ') : undefined;
}

/** Whoever reads a CSV file goes by its delimiter, and by the places of its columns. */
function otherLayout(found: Shaped, wanted: Shaped): string | undefined {
  const [own, other] = [found.written?.csv, wanted.written?.csv];
  if (!own || !other) return undefined;
  const shared = ({ columns, delimiter }: typeof own): string =>
    JSON.stringify([
      delimiter,
      columns.filter((name) => own.columns.includes(name) && other.columns.includes(name)),
    ]);
  if (shared(own) === shared(other)) return undefined;
  return `${found.label} writes ${JSON.stringify(own.columns.join(own.delimiter))}, and ${wanted.label} writes ${JSON.stringify(other.columns.join(other.delimiter))}`;
}

/**
 * What was written has a shape for whoever reads it. Rows that are returned are held to theirs only with
 * `sameShape`, since an RDD and a query may give one answer in other types.
 */
export function shapeMismatch(
  found: Shaped,
  wanted: Shaped,
  rule: Rule,
  sameShape = false,
): string | undefined {
  const lost = lostColumn([found, wanted], rule);
  if (lost) return lost;
  // A run of an earlier release does not say which types were stored.
  if (rule.byName)
    return (
      otherNames(found, wanted, true) ??
      otherLayout(found, wanted) ??
      (found.written && wanted.written && otherTypes(found, wanted))
    );
  return sameShape ? (otherNames(found, wanted, false) ?? otherTypes(found, wanted)) : undefined;
}
