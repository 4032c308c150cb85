// What kind of operator a name stands for, in Spark and in its accelerators.
import { tally } from '../../base/lists.js';

/** They pass rows on, or change their form, and compute nothing. */
const PLUMBING = /ColumnarToRow|RowToColumnar|ToColumnar|^AQEShuffleRead|^Reused|Subquery|^Discard$/;

const ACCELERATOR = /^(Comet|Gpu|Photon)/;

/** Spark's own name for a join, and undefined for any other operator. pyspark-jobs/sparkbench/jvm/hints.py has the same rule. */
export function joinName(name: string): string | undefined {
  const join = /^(\w+Join|CartesianProduct)\b/.exec(name)?.[1];
  return join?.replace(ACCELERATOR, '').replace(/^HashJoin$/, 'ShuffledHashJoin');
}

/** Of an operator's name, or an RDD's. */
export function runsPython(name: string): boolean {
  return /PythonRDD|EvalPython|InPandas|InArrow|InPySpark|Python(UDTF|Aggregat)|(Window|Aggregate)Python/.test(
    name,
  );
}

/** The first that fits a name's first word, or for a command its second. */
const ROLES = {
  reuse: /^Reused/,
  cache: /InMemoryTableScan/,
  scan: /Scan$|^Range$/,
  write: /InsertInto|^AppendData|^Overwrite|^WriteTo|^SaveInto|AsSelect|^ReplaceData|^WriteDelta/,
  join: /Join$|^CartesianProduct$/,
  broadcast: /BroadcastExchange$/,
  shuffle: /Exchange$/,
  subquery: /^Subquery/,
  aggregate: /Aggregate$/,
  window: /^Window$|WindowExec$/,
  sort: /^Sort$/,
  top: /^TakeOrdered/,
  explode: /^Generate$|^Explode$/,
};

export type Role = keyof typeof ROLES | 'python';

const known = new Map<string, Role | undefined>();

export function roleOf(name: string): Role | undefined {
  const word = (/^(?:Execute )?(\w*)/.exec(name)?.[1] ?? '').replace(ACCELERATOR, '');
  if (!known.has(word)) {
    const [role] = Object.entries(ROLES).find(([, pattern]) => pattern.test(word)) ?? [];
    known.set(word, runsPython(word) ? 'python' : (role as Role | undefined));
  }
  return known.get(word);
}

/** How much of a plan an accelerator ran. */
export interface Native {
  /** What its operators have in their names. */
  mark: string;
  operators: number;
  /** All that compute something. */
  of: number;
  /** How often each other operator stands in the plan. */
  fellBack: Record<string, number>;
}

/** `plan` is as renderPlan gives it. */
export function nativeShare(plan: string, mark: string): Native {
  const names = (plan.match(/(?<=^ *)\w+/gm) ?? []).filter((name) => !PLUMBING.test(name));
  const others = names.filter((name) => !name.includes(mark));
  const fellBack = Object.fromEntries(tally(others));
  return { mark, operators: names.length - others.length, of: names.length, fellBack };
}
