// Gives each operator of a final plan its figures, and each stage its operators.
import { digestOf } from '../../base/digest.js';
import { distinct, groupBy, sum } from '../../base/lists.js';
import type { PlanNode } from '../replay/events.js';
import { excerpt } from '../replay/excerpt.js';
import type { Operator, SqlExecution, Stage } from '../types.js';
import { ICEBERG_METRIC, icebergFigures } from './iceberg.js';
import { roleOf } from './names.js';
import { describeStage } from './stages.js';
import { pathOf, tableNameOf, type TableNamer } from './tables.js';
import { describe } from './text.js';
import { branchesOf, type Branch } from './tree.js';
import { walk, type Placed } from './walk.js';

/** Sums by accumulator id. */
export type Sums = Map<number, number>;

export interface Measured {
  driver: Sums;
  stages: Map<Stage, Sums>;
}

const MOST_TEXT = 1000;
/** What turns each type of metric that adds up into a count, bytes or milliseconds. */
const DIVISORS: Record<string, number | undefined> = { sum: 1, size: 1, timing: 1, nsTiming: 1e6 };

/** A limit has a shuffle inside it, whose rows are not its own. */
const rowsMetric = ({ nodeName }: PlanNode): string =>
  roleOf(nodeName) === 'shuffle' ? 'shuffle records written' : 'number of output rows';

/** The first that an operator has. */
const FIGURES = {
  bytes: [
    'size of files read',
    'written output',
    'bytes of written output',
    'total size of added files (bytes)',
    'shuffle bytes written',
    'data sent to Python workers',
    'data size',
    'data size (bytes)',
  ],
  files: ['number of files read', 'number of written files', 'number of added data files', 'number of files'],
  partitions: ['number of partitions read'],
  spillBytes: ['spill size'],
};
/** Not "time to collect", which is that of the stages below. */
const OWN_TIME =
  /^((scan|sort|aggregate|metadata|shuffle write|fetch wait|task commit|job commit) time|time (in aggregation build|to build|to broadcast|to run Python)|total time \(in ms\) spent in|Total elapsed wall clock)/;
/** The metrics of a shuffle that the stage after it counts. */
const READING = /read|fetch|remote|merged|block|decod/;

/** Before Spark 3.0 a name also said how the UI would show it. */
const plainName = (name: string): string => name.replace(/( total)? \(min, med, max.*\)$/, '');
const firstId = ({ metrics }: PlanNode): number | undefined => metrics?.[0]?.accumulatorId;

/** Adaptive execution can drop the original of an exchange that is still reused. It is then shown at its first use. */
function placeAll(root: PlanNode): Placed[] {
  const shown = new Set(walk(root).map(({ node }) => firstId(node)));
  return walk(root, ({ children: [original] }) => {
    const id = original && firstId(original);
    return id !== undefined && !shown.has(id) && Boolean(shown.add(id));
  });
}

/** Each value is taken once, since a cached plan can stand in a tree twice. */
function takeMetrics({ metrics = [] }: PlanNode, totals: Sums): Record<string, number> {
  const taken: Record<string, number> = {};
  for (const { name, accumulatorId, metricType = 'sum' } of metrics) {
    const value = totals.get(accumulatorId);
    const divisor = metricType.startsWith(ICEBERG_METRIC) ? 1 : DIVISORS[metricType];
    if (value !== undefined && divisor) taken[plainName(name)] = value / divisor;
    totals.delete(accumulatorId);
  }
  return taken;
}

function operatorOf({ node, depth, codegen }: Placed, totals: Sums, tableAt?: TableNamer): Operator {
  const metrics = takeMetrics(node, totals);
  const role = roleOf(node.nodeName);
  const figure = (names: string[]): number | undefined =>
    metrics[names.find((name) => name in metrics) ?? ''];
  const times = Object.entries(metrics).flatMap(([name, value]) => (OWN_TIME.test(name) ? value : []));
  return {
    name: excerpt(node.nodeName.trim(), MOST_TEXT),
    text: excerpt(describe(node), MOST_TEXT),
    depth,
    table: role === 'scan' || role === 'write' ? tableNameOf(node, tableAt) : undefined,
    stages: [],
    rows: metrics[rowsMetric(node)],
    bytes: figure(FIGURES.bytes),
    files: figure(FIGURES.files),
    ...icebergFigures(node, metrics),
    partitions: figure(FIGURES.partitions),
    spillBytes: figure(FIGURES.spillBytes),
    ms: times.length > 0 ? Math.round(sum(times)) : undefined,
    fusedMs: codegen && takeMetrics(codegen, totals).duration,
    metrics,
  };
}

/** For each operator, the topmost of those that run in one stage with it. */
function topsOf(branches: Branch[]): Map<Branch, Branch> {
  const tops = new Map<Branch, Branch>();
  for (const branch of branches) {
    const { operator, parent } = branch;
    const starts = ['shuffle', 'broadcast', 'subquery'].includes(roleOf(operator.name) ?? '');
    const isTop = starts || !parent || roleOf(parent.operator.name) === 'cache';
    tops.set(branch, isTop ? branch : (tops.get(parent) ?? branch));
  }
  return tops;
}

/** A stage ran the operators whose accumulators its tasks added to, and those between the same two shuffles. */
function assignStages(placed: Placed[], branches: Branch[], stages: Measured['stages']): void {
  const tops = topsOf(branches);
  const groups = groupBy(branches, (branch) => tops.get(branch));
  const owners = new Map<number, Branch | undefined>();
  // A reused shuffle has readers elsewhere too, so these count only where nothing else tells.
  const readers = new Map<number, Branch | undefined>();
  branches.forEach((branch, at) => {
    const { node, codegen } = placed[at] as Placed;
    for (const { name, accumulatorId } of [...(node.metrics ?? []), ...(codegen?.metrics ?? [])]) {
      const isRead = roleOf(node.nodeName) === 'shuffle' && READING.test(name);
      const into = isRead ? readers : owners;
      if (!into.has(accumulatorId))
        into.set(accumulatorId, tops.get(isRead ? (branch.parent ?? branch) : branch));
    }
  });
  const order = new Map(branches.map((branch, at) => [branch, at]));
  for (const [stage, values] of stages) {
    const topsIn = (from: typeof owners): Branch[] =>
      distinct([...values.keys()].flatMap((id) => from.get(id) ?? []));
    const owned = topsIn(owners);
    const ran = (owned.length > 0 ? owned : topsIn(readers))
      .flatMap((top) => groups.get(top) ?? [])
      .sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
    if (ran.length > 0) stage.description = describeStage(stage, ran);
    for (const { operator } of ran) if (!operator.stages.includes(stage.id)) operator.stages.push(stage.id);
  }
}

/** Also describes the stages. */
export function operatorsOf(
  root: PlanNode,
  { driver, stages }: Measured,
  tableAt?: TableNamer,
): Pick<SqlExecution, 'operators' | 'columns' | 'inputs'> {
  const totals = new Map(driver);
  for (const values of stages.values())
    for (const [id, value] of values) totals.set(id, (totals.get(id) ?? 0) + value);
  const placed = placeAll(root);
  const operators = placed.map((one) => operatorOf(one, totals, tableAt));
  assignStages(placed, branchesOf(operators), stages);
  placed.forEach(({ node }, at) => {
    const operator = operators[at] as Operator;
    // Tasks do not report a count that stayed at 0.
    const counts = node.metrics?.some(({ name }) => name === rowsMetric(node));
    if (counts && operator.stages.length > 0) operator.rows ??= 0;
  });
  const mentioned = placed.flatMap(
    ({ node }) => node.simpleString.match(/(?<![\p{L}\p{N}_])[\p{L}\p{N}_]+(?=#\d)/gu) ?? [],
  );
  const paths = placed.flatMap(({ node }) => (roleOf(node.nodeName) === 'scan' && pathOf(node)) || []);
  const columns = distinct(mentioned).map((name) => excerpt(name, MOST_TEXT));
  return { operators, columns, inputs: digestOf(paths) };
}
