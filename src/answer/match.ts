import { listSome } from '../base/lists.js';
import { plural } from '../base/units.js';
import { causeOf } from './causes.js';
import { columnName } from './columns.js';
import { differenceOf, differingColumns, type Difference } from './difference.js';
import { rowAt, sliceRows } from './rows.js';
import { countDifference, sideBySide } from './side-by-side.js';
import type { Match, RowList, Rows, Rule } from './types.js';
import { showRow, toJson } from './value.js';

/** Rows among which one's nearest is looked for. */
const MOST_CANDIDATES = 1000;

export const SAME: Match = { same: true, details: [] };

const texts = (rows: RowList): string[][] =>
  sliceRows(rows, 0, MOST_CANDIDATES).map((row) => row.map(toJson));

export function columnsDiffer(names: string[]): string[] {
  if (names.length === 0) return [];
  return [names.length === 1 ? `column ${names.join()} differs` : `columns ${listSome(names)} differ`];
}

function detailsOf(found: Rows, wanted: Rows, difference: Difference, columns: string[]): string[] {
  if (difference.kind === 'order') {
    const [row, due] = [found, wanted].map(({ rows }) => showRow(rowAt(rows, difference.at)));
    return ['the same rows in another order', `row ${difference.at + 1} is ${row}, not ${due}`];
  }
  if (difference.kind === 'width') {
    const width = `${plural(difference.found.length, 'column')}, not ${difference.wanted.length}`;
    return [width, ...sideBySide(texts([difference.found]), texts([difference.wanted]))];
  }
  const { extra, missing, positions } = difference;
  const names = found.columns ?? wanted.columns;
  return [
    ...countDifference(found.rows.length, wanted.rows.length),
    ...(positions.length > 1 ? columnsDiffer(columns) : []),
    ...sideBySide(texts(extra), texts(missing), names && positions.map((at) => names[at] ?? '')),
  ];
}

/** Compares by position of column. The details speak of `found`, taking `wanted` as right. */
export function matchRows(found: Rows, wanted: Rows, rule: Rule): Match {
  const difference = differenceOf(found, wanted, rule);
  if (!difference) return SAME;
  const columns = differingColumns(difference, rule).map((at) =>
    columnName(at, wanted.columns, found.columns),
  );
  return {
    same: false,
    details: detailsOf(found, wanted, difference, columns),
    columns,
    ...causeOf(found, wanted, rule, difference),
  };
}
