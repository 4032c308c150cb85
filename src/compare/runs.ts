import { InputError } from '../base/errors.js';
import { formatCount, plural } from '../base/units.js';
import type { TableFacts } from '../dataset/types.js';
import { answerGroup, cellKey, tablesIn } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';

export type Tables = Record<string, TableFacts>;

export function matchCells(
  base: Cell[],
  next: Cell[],
): { pairs: [Cell, Cell][]; added: Cell[]; removed: Cell[] } {
  const unmatched = new Map(base.map((cell) => [cellKey(cell), cell]));
  const pairs: [Cell, Cell][] = [];
  const added: Cell[] = [];
  for (const cell of next) {
    const other = unmatched.get(cellKey(cell));
    if (other) pairs.push([other, cell]);
    else added.push(cell);
    unmatched.delete(cellKey(cell));
  }
  return { pairs, added, removed: [...unmatched.values()] };
}

function isSame(a: TableFacts, b: TableFacts): boolean {
  return (
    a.digest === b.digest ||
    (!a.format && a.digest === b.formerDigest) ||
    (!b.format && b.digest === a.formerDigest)
  );
}

/** How two datasets differ, if they do. A run records only the tables it read, so the shared ones decide. */
export function dataDifference(base: Tables = {}, next: Tables = {}): string | undefined {
  const shared = Object.keys(next).filter((name) => Object.hasOwn(base, name));
  if (shared.length === 0 && Object.keys(base).length > 0 && Object.keys(next).length > 0) {
    return 'they have no table in common';
  }
  const name = shared.find((table) => !isSame(base[table] as TableFacts, next[table] as TableFacts));
  if (name === undefined) return undefined;
  const [before, after] = [base[name]?.rows, next[name]?.rows];
  return before === undefined || after === undefined || before === after
    ? `the content of table ${name} differs`
    : `table ${name} has ${plural(before, 'row')} in the baseline and ${plural(after, 'row')} in the new run`;
}

/** How each table that both have has changed. */
export function changedTables(base: Tables, next: Tables): string[] {
  return Object.entries(next).flatMap(([name, after]) => {
    const before = Object.hasOwn(base, name) ? base[name] : undefined;
    if (!before || isSame(before, after)) return [];
    if (before.rows === undefined || after.rows === undefined || before.rows === after.rows)
      return `table ${name} has other content`;
    return `table ${name} has ${plural(after.rows, 'row')}, not ${formatCount(before.rows)}`;
  });
}

/** Refuses runs that measure different things. `next` needs its cells and datasets, but no samples. */
export function checkComparable(base: Run, next: Run): void {
  // A variant that was renamed still answers the same question.
  const questions = new Map(base.cells.map((cell) => [answerGroup(cell), cell]));
  const shared = next.cells.filter((cell) => questions.has(answerGroup(cell)));
  const areUnrelated = base.suite !== next.suite && matchCells(base.cells, next.cells).pairs.length === 0;
  if (shared.length === 0 || areUnrelated) {
    const suites = base.suite === next.suite ? '' : `: one is of ${base.suite}, the other of ${next.suite}`;
    throw new InputError(
      `the runs have no cell in common${suites}`,
      'Compare runs of the same suite, with the same queries, variants and axes.',
    );
  }
  for (const after of shared) {
    const before = questions.get(answerGroup(after)) as Cell;
    const difference = dataDifference(base.datasets[before.dataset], next.datasets[after.dataset]);
    if (difference) {
      throw new InputError(
        `the runs are on different data: ${difference}`,
        'Use the same --scale, --data and --table as the baseline, or measure a new baseline on this data.',
      );
    }
  }
}

export function isSynthetic(tables: Tables): boolean {
  return Object.values(tables).some((table) => table.synthetic);
}

/** The tables whose Parquet Spark wrote for one run and PyArrow for the other, so that it differs in size. */
export function tablesOfOtherWriter(base: Run, next: Run): string[] {
  return tablesIn(next).flatMap(({ dataset, table, parquetBytes, parquetWriter }) => {
    const other = base.datasets[dataset]?.[table];
    return other?.parquetBytes && parquetBytes && other.parquetWriter !== parquetWriter ? table : [];
  });
}

/** Whether one run read a table's own Parquet, and the other a copy of the same rows that bench had written. */
export function readsOtherFiles(base: Run, next: Run): boolean {
  return tablesIn(next).some(({ dataset, table, digest, origin }) => {
    const other = base.datasets[dataset]?.[table];
    return other !== undefined && other.digest !== digest && (other.origin ?? origin) !== undefined;
  });
}
