// Compares large results whose digests differ, row by row and with tolerance, on the executors.
import { columnName, positionsOf } from '../../answer/columns.js';
import { SAME, mismatchSummary } from '../../answer/match.js';
import { otherNamed } from '../../answer/results.js';
import { sideBySide, type Labels, type Texts } from '../../answer/side-by-side.js';
import type { Match, Rule, TakenResult } from '../../answer/types.js';
import { digestOf } from '../../base/digest.js';
import type { Diff, Differences } from '../../driver/messages.js';
import { rulesOf } from '../../driver/workloads.js';
import type { Aside } from './aside.js';
import type { Answered, Checking } from './types.js';

const resultOf = ({ answer }: Answered, name?: string): TakenResult =>
  name === undefined ? answer : (otherNamed(answer, name) as TakenResult);

/** Executes the cell again, with its own settings. Cells that gave the same rows share one copy. */
async function saved(aside: Aside, side: Answered, rule: Rule, result?: string): Promise<string | undefined> {
  const rules = rulesOf(rule);
  const { digest, traits } = resultOf(side, result);
  // A digest says nothing of an order that was not asked for.
  const owner = rule.ordered && !side.takenUnder.ordered ? side.cell.id : traits?.types;
  const saveTo = aside.uriOf(side.cell, digestOf([digest, side.record.query, rules, owner]));
  const done = await aside.executeOnce(saveTo, side.cell, { phase: 'save', saveTo, result, rules });
  return done && saveTo;
}

function matchOf(
  found: Differences,
  [a, b]: TakenResult[],
  order: Diff['order'],
  labels: Labels,
  names?: string[],
): Match {
  const { extra, missing, changes, largest } = found;
  const nameOf = (at: number): string => columnName(at, names);
  // Where the whole order counts, a saved row starts with its position.
  const offset = Number(order === 'whole');
  if (extra.length + missing.length === 0)
    return {
      ...SAME,
      largestGap: largest && { column: nameOf(largest.column - offset), size: largest.size },
    };
  const columns = (found.columns ?? []).map(nameOf);
  const isRow = (row: Texts): boolean => order !== 'keys' || row[0] !== "'row'";
  const [has, lacks] = [extra.filter(isRow), missing.filter(isRow)];
  if (has.length + lacks.length === 0 && columns.length === 0)
    return { same: false, details: ['the same rows in another order'] };
  return {
    same: false,
    columns,
    details: [
      ...mismatchSummary([a?.rows ?? 0, b?.rows ?? 0], labels, changes, columns, nameOf),
      ...sideBySide(has, lacks, labels, offset && names ? ['position', ...names] : names),
    ],
  };
}

/** Undefined if it could not be done. */
export async function compareLarge(
  { aside, context, journal }: Checking,
  [found, wanted]: [Answered, Answered],
  rule: Rule,
  result?: string,
): Promise<Match | undefined> {
  const { cell, record } = found;
  // A write outside scratch space is not repeated for this.
  if (
    !aside ||
    !cell.runtime.target.shared ||
    [found, wanted].some((side) => side.record.writes === 'outside')
  )
    return undefined;
  context.progress({ message: `Comparing the answers of ${record.query} on the executors` });
  const second = await saved(aside, wanted, rule, result);
  const first = second && (await saved(aside, found, rule, result));
  const results = [found, wanted].map((side) => resultOf(side, result));
  const names = results[0]?.columns ?? results[1]?.columns ?? found.columns;
  const key = (rule.key ?? []).flatMap((column) => positionsOf(column, names).slice(0, 1));
  const hasKeys = rule.orderedBy?.every((column) => positionsOf(column, names).length > 0);
  const diff: Diff = {
    uris: [first ?? '', second ?? ''],
    tolerance: { ...rule.tolerance, stated: rule.toleranceStated ?? false },
    order: rule.ordered ? (hasKeys ? 'keys' : 'whole') : 'none',
    key: key.length === rule.key?.length ? key : [],
  };
  const compared =
    first && (await aside.executeOnce(JSON.stringify(diff), aside.anyWorker(cell), { phase: 'diff', diff }));
  if (compared && compared.differences)
    return matchOf(compared.differences, results, diff.order, [found.label, wanted.label], names);
  const warning = `the answers of ${record.query} could not all be compared row by row. See the logs whose names end in answers.log.`;
  journal.add({ type: 'warned', warning });
  return undefined;
}
