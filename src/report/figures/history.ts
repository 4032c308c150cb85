import type { TopLevelSpec } from 'vega-lite';
import { distinct } from '../../base/lists.js';
import type { Series } from '../../compare/history/series.js';
import { shortCommit } from '../../compare/wording.js';
import { cellLabel } from '../../results/cells.js';
import { oneLine } from '../escape.js';
import { textLayer } from './layers.js';
import { MUTED, NOTE_SIZE, PALETTE } from './theme.js';
import { formatChange } from '../format.js';
import { describeSeries } from '../views/history.js';

const PANEL = { width: 560, height: 150 };
/** Beyond this many runs, dots would merge into the line. */
const MOST_DOTS = 60;

function panel(series: Series, query: string): object {
  const trends = series.cells.filter((trend) => trend.query === query);
  const cells = trends.map((trend) => oneLine(cellLabel(trend)));
  const times = trends.flatMap(({ points }, index) =>
    points.map(({ startedAt, seconds }) => ({
      cell: cells[index],
      time: Date.parse(startedAt),
      seconds: seconds ?? null,
    })),
  );
  const steps = trends.flatMap((trend, index) =>
    trend.steps.map(({ first, after, ratio }) => ({
      cell: cells[index],
      time: Date.parse(first.startedAt),
      seconds: after,
      label: `${formatChange(ratio)}${first.git ? ` at ${shortCommit(first.git)}` : ''}`,
    })),
  );
  const changed = trends.flatMap(({ points }) => points.filter(({ dataChange }) => dataChange));
  const dataChanges = distinct(changed.map(({ startedAt }) => Date.parse(startedAt))).map((time) => ({
    time,
  }));
  const domain = [series.from, series.to].map((time) => Date.parse(time));
  const x = {
    field: 'time',
    type: 'temporal',
    title: null,
    scale: { type: 'utc', domain, padding: 8 },
    axis: { grid: false, tickCount: 6 },
  };
  const y = { field: 'seconds', type: 'quantitative', title: 'seconds', axis: { tickCount: 4 } };
  const byCell = {
    field: 'cell',
    type: 'nominal',
    title: null,
    scale: { domain: cells },
    legend: { labelLimit: 400 },
  };
  // Colours repeat once the palette runs out, so dashes tell those lines apart.
  const dashes = cells.length > PALETTE.length ? { strokeDash: byCell } : {};
  return {
    ...PANEL,
    title: { text: oneLine(query), fontSize: 12 },
    layer: [
      { data: { values: dataChanges }, mark: { type: 'rule', color: MUTED }, encoding: { x } },
      {
        // With data that changes every day, the labels would cover each other.
        data: { values: dataChanges.slice(-1) },
        mark: {
          type: 'text',
          text: 'data changed',
          align: 'right',
          dx: -4,
          y: PANEL.height - 8,
          color: MUTED,
          fontSize: NOTE_SIZE,
        },
        encoding: { x },
      },
      { data: { values: steps }, mark: { type: 'rule', color: MUTED, strokeDash: [3, 3] }, encoding: { x } },
      {
        data: { values: times },
        mark: { type: 'line', strokeWidth: 1.5, point: series.runs <= MOST_DOTS, aria: false },
        encoding: { x, y, color: byCell, ...dashes },
      },
      textLayer('label', { align: 'right', dx: -4, dy: -6, fontSize: NOTE_SIZE }, steps, { x, y }),
    ],
  };
}

/** A panel for each query, with a line for each cell and a mark at each lasting step and change of data. */
export function historySpec(series: Series): TopLevelSpec {
  const { title, setup } = describeSeries(series);
  const queries = distinct(series.cells.map(({ query }) => query));
  return {
    title: { text: oneLine(title), subtitle: oneLine(setup) },
    vconcat: queries.map((query) => panel(series, query)),
    resolve: { scale: { color: 'independent', strokeDash: 'independent' } },
  } as TopLevelSpec;
}
