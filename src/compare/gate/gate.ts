import { distinct, listSome } from '../../base/lists.js';
import { formatPercent, plural } from '../../base/units.js';
import { agrees, answerGroup, cellKey, cellLabel } from '../../results/cells.js';
import type { Cell, CellStatus } from '../../results/types.js';
import { median } from '../../stats/basics.js';
import { describeCounter } from './counters.js';
import { doubtSharedChanges } from './shared.js';
import { judgeTimings } from './timings.js';
import { judgeTotal } from './total.js';
import type {
  CellComparison,
  Comparison,
  Fault,
  GateRules,
  JudgedCell,
  JudgedTotal,
  Judgement,
  GateOutcome,
} from '../types.js';

const DRIFT = { cells: 5, ratio: 1.05 };

const FINISHED: CellStatus[] = ['ok', 'wrong-answer', 'not-applied'];

const BROKEN: Partial<Record<CellStatus, string>> = {
  failed: 'fails',
  timeout: 'times out',
  'wrong-answer': 'gives a wrong answer',
  'not-applied': 'is not applied',
};

function statusFaults(base: Cell, next: Cell): Fault[] {
  // With no reference and no majority, the variant that changed may be the other one.
  const now = next.problem?.undecided ? 'differs from another variant' : BROKEN[next.status];
  const stopped = FINISHED.includes(base.status) && !FINISHED.includes(next.status);
  if (!now || !(base.status === 'ok' || stopped)) return [];
  const message = `${base.status === 'ok' ? 'worked' : 'finished'} before, and now ${now}`;
  return [{ kind: 'status', message, problem: next.problem?.message }];
}

function statusDoubt({ base, next, ratio, identical }: CellComparison): string | undefined {
  if (identical) return undefined;
  // A cell that is declared not to apply, or that times out on both sides, is a finding and hides nothing.
  if (ratio || next.status === 'inapplicable' || (base.status === 'timeout' && next.status === 'timeout'))
    return undefined;
  if (cellKey(base) !== cellKey(next) && next.status === 'ok')
    return `its answer was held to that of ${cellLabel(base)} in the base, and its time to none`;
  if (base.status === 'ok' && next.status === 'ok' && (base.identical ?? next.identical))
    return `not compared: --changed did not time it in the ${base.identical ? 'base' : 'new run'}`;
  const side = next.status !== 'ok' ? `${next.status} in the new run` : `${base.status} in the base`;
  return `not compared: ${base.status === 'ok' && next.status === 'ok' ? 'no samples' : side}`;
}

/** An answer that could not be held to the base's may have changed. */
function answerDoubt({ base, next, answer }: CellComparison): string | undefined {
  if (base.status !== 'ok' || next.status !== 'ok') return undefined;
  if (!answer && agrees(base)) return 'its answer could not be compared with the one in the base';
  if (!answer) return 'it has no answer to compare';
  if (next.unchecked === 'writes') return 'what it writes is not compared';
  if (base.varying ?? next.varying) return 'what differs from itself in its answer was not compared';
  if (!answer.unsettled) return undefined;
  return 'its answer is too large to keep, and its digest is not the same. --against compares the rows';
}

function answerFaults({ base, next, answer }: CellComparison): Fault[] {
  if (answer?.same === false)
    return [{ kind: 'answer', message: `the answer changed${answer.result ? ` in ${answer.result}` : ''}` }];
  if (agrees(base) && next.unchecked === 'no-query' && !next.answer)
    return [{ kind: 'answer', message: 'it no longer gives any result' }];
  const varies = next.status === 'ok' && next.unchecked === 'varies' && agrees(base);
  return varies ? [{ kind: 'answer', message: 'its answer now differs from one execution to the next' }] : [];
}

function counterFaults({ counters = [] }: CellComparison, threshold: number, sameCores: boolean): Fault[] {
  return counters
    .filter(
      ({ counter, base, next }) => next - base >= base * threshold && (sameCores || !counter.followsCores),
    )
    .map((change) => ({ kind: 'counter', message: describeCounter(change) }));
}

function whyTimingsAreSkipped({ kind, timingsDiffer }: Comparison, rules: GateRules): string | undefined {
  if (timingsDiffer) return timingsDiffer;
  return kind === 'baseline' && !rules.baselineTimings ? '--no-baseline-timings is set' : undefined;
}

/** Welch's method takes a shift of the whole machine for a regression, so a failure says when it looks like one. */
function driftNotes(cells: JudgedCell[], total?: JudgedTotal): string[] {
  const ratios = cells.flatMap(({ ratio }) => ratio?.value ?? []);
  const regressed =
    total?.fault ?? cells.some(({ faults }) => faults.some(({ kind }) => kind === 'regression'));
  if (!regressed || ratios.length < DRIFT.cells || median(ratios) < DRIFT.ratio) return [];
  return [
    `The median cell is ${formatPercent(median(ratios) - 1)} slower, so the machine itself may have slowed. --against measures both sides together.`,
  ];
}

function outcomeOf(cells: JudgedCell[], hasNewQueries: boolean, total?: JudgedTotal): GateOutcome {
  if (total?.fault || cells.some(({ faults }) => faults.length > 0)) return 'failed';
  const isDoubtful = hasNewQueries || total?.doubt || cells.some(({ doubt }) => doubt);
  return isDoubtful || !cells.some(({ ratio, identical }) => ratio ?? identical) ? 'inconclusive' : 'passed';
}

/** Decides which differences are faults, and says what could not be judged. */
export function applyGate(comparison: Comparison, rules: GateRules): Judgement {
  const skipped = whyTimingsAreSkipped(comparison, rules);
  // Where timings cannot be gated, counters stand in for them.
  const gateCounters = rules.counters || skipped !== undefined;

  const checked = comparison.cells.map((cell): JudgedCell => {
    const faults = [...statusFaults(cell.base, cell.next), ...answerFaults(cell)];
    if (gateCounters) faults.push(...counterFaults(cell, rules.counterThreshold, comparison.sameCores));
    const noCounters = gateCounters && cell.ratio && !cell.counters ? 'no counters on one side' : undefined;
    return {
      ...cell,
      faults,
      answerDoubt: cell.answer?.same === false ? undefined : answerDoubt(cell),
      doubt: faults.length > 0 ? undefined : (statusDoubt(cell) ?? answerDoubt(cell) ?? noCounters),
    };
  });
  const { cells, notes, trialsNeeded } = skipped
    ? { cells: checked, notes: [`Timings are shown but not gated, because ${skipped}.`] }
    : judgeTimings(checked, rules.threshold, comparison.kind === 'against' && comparison.adaptive);

  const { threshold, totalThreshold = threshold } = rules;
  let total: JudgedTotal | undefined = comparison.total;
  if (total && !skipped) total = judgeTotal(total, totalThreshold, totalThreshold < threshold);
  notes.unshift(...[total?.doubt ?? [], total?.note ?? []].flat());
  if (comparison.kind === 'baseline') notes.push(...driftNotes(cells, total));
  if (comparison.partial) notes.push('A run is partial. Finish it with bench run --resume.');
  for (const run of comparison.disturbed) notes.push(`The machine's speed changed during ${run}.`);
  if (gateCounters && !comparison.sameCores) {
    notes.push('Tasks and bytes shuffled are not gated: they follow the number of cores, which differs.');
  }
  if (gateCounters && comparison.ofOtherWriter.length > 0) {
    notes.push(
      `Bytes and records read are not gated: the Parquet of ${listSome(distinct(comparison.ofOtherWriter))} was written by Spark for one run and by PyArrow for the other. Measure the baseline again.`,
    );
  }
  const uncompared = cells.filter(({ ratio, doubt }) => doubt && !ratio).length;
  if (uncompared > 0) notes.push(`${plural(uncompared, 'cell')} could not be compared.`);
  if (cells.some(({ base, next }) => base.identical ?? next.identical) && comparison.kind === 'baseline')
    notes.push(
      'A run with --changed has no times for its identical cells. To compare two runs, measure both without it.',
    );
  const known = new Set(cells.map(({ next }) => answerGroup(next)));
  const fresh = distinct(
    comparison.added.filter((cell) => !known.has(answerGroup(cell))).map(({ query }) => query),
  );
  if (fresh.length > 0) notes.push(`The base has nothing to compare ${listSome(fresh)} with.`);

  const gated: Judgement['gated'] = ['answers'];
  if (gateCounters) gated.push('counters');
  if (!skipped) gated.push('timings');
  const outcome = outcomeOf(cells, fresh.length > 0, total);
  return doubtSharedChanges({ ...comparison, cells, total, outcome, gated, notes, trialsNeeded });
}
