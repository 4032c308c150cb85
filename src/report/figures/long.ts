// The overview of a long suite: each query's speed-up, or its time if there is nothing to compare.
import type { TopLevelSpec } from 'vega-lite';
import { listSome } from '../../base/lists.js';
import type { CellRatio } from '../../compare/paired.js';
import { totalsOf } from '../../compare/totals.js';
import type { Run } from '../../results/types.js';
import { intervalOf, inverted } from '../../stats/estimate.js';
import { verdictOf } from '../../stats/verdict.js';
import { sideLabel, totalHeadlines } from '../content/totals.js';
import { formatNumber, formatSeconds } from '../format.js';
import type { Captioned } from './captions.js';
import type { Frame } from './frame.js';
import type { Point } from './points.js';
import { MOST_RANKED, rankedChart, type Ranked } from './ranked.js';
import { colourAt } from './theme.js';

const COLOURS = {
  faster: colourAt(0),
  slower: colourAt(5),
  equivalent: colourAt(6),
  inconclusive: colourAt(6),
};

function inFigures(marks: Ranked[], frame: Frame, origin?: number): TopLevelSpec[] {
  const sorted = marks.toSorted((a, b) => b.value - a.value);
  const pages = Math.ceil(sorted.length / MOST_RANKED);
  return Array.from({ length: pages }, (_, at) =>
    rankedChart(sorted.slice(at * MOST_RANKED, (at + 1) * MOST_RANKED), frame, origin),
  );
}

/** `run` holds just the cells of `points`. Empty if no query counts towards a total. */
export function longOverview(
  run: Run,
  points: Point[],
  frameFor: (shows: Captioned) => Frame,
): TopLevelSpec[] {
  const totals = totalsOf(run);
  const named = points[0]?.named ?? String;
  if (!totals) return [];
  const [base, ...rivals] = totals.sides;
  const absent = totals.leftOut.map(({ query }) => named(query));
  const leftOut = absent.length > 0 ? [`Left out, as not ok: ${listSome(absent, 12)}.`] : [];
  const frame = frameFor(rivals.length === 0 ? 'times' : 'speed-ups');
  if (rivals.length === 0) {
    const times = points.flatMap(({ cell, summary }) => {
      if (!summary) return [];
      const { seconds: value, low, high } = summary;
      return {
        label: named(cell.query),
        value,
        low,
        high,
        text: formatSeconds(value),
        colour: COLOURS.faster,
      };
    });
    const notes = [...frame.notes, ...leftOut];
    return inFigures(times, { ...frame, notes, unit: `${frame.unit}, on a log scale` });
  }
  const hasIntervals = points.some(({ summary }) => summary?.low !== undefined);
  const speedUp = ({ next, ratio }: CellRatio): Ranked => {
    const interval = hasIntervals ? intervalOf(ratio) : undefined;
    return {
      ...{ label: named(next.query), value: 1 / ratio.value, text: `${formatNumber(1 / ratio.value)}x` },
      ...inverted(interval),
      colour: COLOURS[verdictOf(ratio)],
    };
  };
  const headlines = totalHeadlines(run, named);
  return rivals.flatMap((side, at) => {
    const notes = [
      `As a geometric mean, ${headlines[at] ?? ''}`,
      'Grey bars are not surely faster or slower.',
      ...frame.notes,
      ...leftOut,
    ];
    const [own, other] = [side, base].map((one) => sideLabel(run, one, named));
    const unit = `speed-up of ${own} over ${other}${frame.unitNote ?? ''}`;
    return inFigures((side.parts ?? []).map(speedUp), { ...frame, notes, unit }, 1);
  });
}
