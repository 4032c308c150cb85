import type { JudgedCell, Judgement } from '../../compare/types.js';
import { faultText } from '../../compare/wording.js';
import type { Cell } from '../../results/types.js';
import { intervalOf } from '../../stats/estimate.js';

/** As `bench compare --json` prints it. */
export interface ComparisonJson {
  gate: { outcome: Judgement['outcome']; [key: string]: unknown };
  regressions: number;
  cells: Record<string, unknown>[];
  [key: string]: unknown;
}

const nameOf = ({ query, variant, config }: Cell): object => ({ query, variant, config });

function cellJson(cell: JudgedCell): Record<string, unknown> {
  const { counters = [] } = cell;
  const interval = cell.ratio && intervalOf(cell.ratio);
  return {
    ...nameOf(cell.next),
    identical: cell.identical ?? false,
    measuredBecause: cell.measuredBecause ?? null,
    ratio: cell.ratio?.value ?? null,
    low: interval?.low ?? null,
    high: interval?.high ?? null,
    verdict: cell.verdict,
    p: cell.p ?? null,
    detectable: cell.detectable ?? null,
    base: { status: cell.base.status, ...cell.times.base },
    new: { status: cell.next.status, ...cell.times.next },
    answerChanged: cell.answer && !cell.answer.unsettled ? !cell.answer.same : null,
    notCompared: cell.answer?.notCompared ?? null,
    counters: counters.map(({ counter, base, next }) => ({ metric: counter.metric, base, new: next })),
    changes: cell.changes,
    causes: cell.causes?.map(({ kind, message }) => ({ kind, message })),
    faults: cell.faults.map((fault) => ({ kind: fault.kind, message: faultText(fault) })),
    doubt: cell.doubt ?? null,
    suspect: cell.suspect ?? false,
  };
}

function judgementJson(judgement: Judgement): ComparisonJson {
  const { cells, total, outcome, gated, notes, trialsNeeded } = judgement;
  return {
    kind: judgement.kind,
    suite: judgement.suite,
    base: judgement.baseName,
    new: judgement.nextName,
    synthetic: judgement.synthetic,
    note: judgement.note,
    total: total
      ? {
          cells: total.cells,
          identical: total.identical,
          ratio: total.ratio.value,
          ...intervalOf(total.ratio),
          verdict: total.verdict,
          p: total.p ?? null,
          regression: total.fault !== undefined,
        }
      : null,
    changes: judgement.changes,
    cells: cells.map(cellJson),
    added: judgement.added.map(nameOf),
    removed: judgement.removed.map(nameOf),
    regressions: cells.filter(({ faults }) => faults.some(({ kind }) => kind === 'regression')).length,
    gate: { outcome, gated, notes, trialsNeeded: trialsNeeded ?? null },
  };
}

/** The first comparison. When a run has a baseline too, its --against comparison is under `against`. */
export function comparisonJson([first, second]: Judgement[]): ComparisonJson {
  if (!first) return { cells: [], regressions: 0, gate: { outcome: 'inconclusive', gated: [] } };
  return { ...judgementJson(first), ...(second && { against: judgementJson(second) }) };
}
