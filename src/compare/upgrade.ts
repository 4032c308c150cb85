// What became of each cell under a newer Spark.
import { positionsOf } from '../answer/columns.js';
import { agrees, alikeBut, problemCause } from '../results/cells.js';
import { sparksOf } from '../results/references.js';
import type { Cell, Run, Upgrade } from '../results/types.js';

/** One cell under the oldest Spark, and under a newer one. */
export interface Upgraded {
  older: Cell;
  newer: Cell;
  outcome: Upgrade['outcome'];
  /** Why the outcome is `unchecked`. */
  doubt?: string;
}

const isWrong = ({ status, unchecked }: Cell): boolean => status === 'wrong-answer' && unchecked !== 'varies';
const hasStopped = ({ status }: Cell): boolean => status === 'failed' || status === 'timeout';

function doubtOf({ queries }: Run, older: Cell, newer: Cell): string | undefined {
  const either = (test: (cell: Cell) => boolean): boolean => test(older) || test(newer);
  if (either(({ status }) => status === 'pending')) return 'it has not finished';
  if (either(({ status }) => status === 'not-applied')) return 'it did not run as its label says';
  if (isWrong(newer) && older.answer) return undefined;
  if (older.unchecked === 'varies') return 'its answer differs from itself';
  if (older.unchecked === 'no-query') return 'it has no result to compare';
  const { ignore = [] } = queries.find(({ id }) => id === older.query) ?? {};
  const { columns = [] } = older.answer ?? {};
  const ignored = new Set(ignore.flatMap((column) => positionsOf(column, columns)));
  if (columns.length > 0 && ignored.size === columns.length && agrees(newer))
    return 'all its columns are ignored';
  if (older.printed && newer.printed && !older.answer) {
    const isIdentical =
      older.printed.digest === newer.printed.digest && !either((one) => !!one.printed?.varies);
    return `it runs under both, and what it prints is ${isIdentical ? '' : 'not '}identical`;
  }
  if (!agrees(older) || (newer.status === 'ok' && !agrees(newer)))
    return 'it runs under both, and its answer is unchecked';
  return undefined;
}

function judged(run: Run, older: Cell, newer: Cell): Upgraded {
  if (hasStopped(older) || isWrong(older)) return { older, newer, outcome: 'failed-before' };
  if (hasStopped(newer) && older.samples.length > 0) return { older, newer, outcome: 'fails' };
  const doubt = doubtOf(run, older, newer);
  if (doubt) return { older, newer, outcome: 'unchecked', doubt };
  return { older, newer, outcome: agrees(newer) ? 'same' : 'differs' };
}

/** In the suite's order. Empty unless the `spark` axis has several values. */
export function upgradedCells(run: Run): Upgraded[] {
  const varied = run.cells.filter(({ config, status }) => 'spark' in config && status !== 'inapplicable');
  return alikeBut(varied, 'spark').flatMap((cells) => {
    const [older, ...newer] = sparksOf(run, cells).flatMap((spark) =>
      cells.filter(({ config }) => config.spark === spark),
    );
    return older ? newer.map((one) => judged(run, older, one)) : [];
  });
}

/** Spark's own name for an error, or else the exception's. */
export function errorClassOf(cell: Cell): string | undefined {
  const cause = problemCause(cell);
  return (/\[([A-Z_][A-Z\d_]+(?:\.[A-Z\d_]+)*)\]/.exec(cause) ??
    /\b(\w+(?:Exception|Error))\b/.exec(cause))?.[1];
}

/** For results.json. */
export function upgradeOf(run: Run): Upgrade[] | undefined {
  const entries = upgradedCells(run).map(({ newer, outcome }) => {
    const { spark = '', ...config } = newer.config;
    return {
      query: newer.query,
      variant: newer.variant,
      spark,
      config: Object.keys(config).length > 0 ? config : undefined,
      outcome,
      errorClass: outcome === 'fails' ? errorClassOf(newer) : undefined,
      mendedBy: newer.retry?.outcome === 'same' ? newer.retry.conf : undefined,
    };
  });
  return entries.length > 0 ? entries : undefined;
}
