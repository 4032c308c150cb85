import type { TopLevelSpec } from 'vega-lite';
import { fitName, safeName } from '../../base/files.js';
import { isSmoke } from '../../results/cells.js';
import type { Cell } from '../../results/types.js';
import { isLong } from '../content/totals.js';
import { oneLine } from '../escape.js';
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { syntheticNote } from '../notes.js';
import { barChart, type Bar } from './bars.js';
import { captionOf, coresNotes, type Captioned } from './captions.js';
import { DEFAULT_WIDTH, type Frame } from './frame.js';
import { longOverview } from './long.js';
import { lineChart } from './lines.js';
import {
  dimensionsOf,
  labelOf,
  pointsOf,
  withPairedIntervals,
  type LabelledRun,
  type Point,
} from './points.js';
import { executorSweeps, scaleSweeps, type Sweep } from './sweeps.js';
import { colourAt, type Colours } from './theme.js';
import { retimed, type Time } from './time.js';
import { fitsVertically, verticalChart } from './vertical.js';

export interface FigureOptions {
  /** In place of each figure's own. An empty one leaves the title out. */
  title?: string;
  size?: { width: number; height?: number };
  /** Left out, it follows the spread of the times. */
  log?: boolean;
  queries?: string[];
  variants?: string[];
  /** In place of the notes under the title. An empty one leaves them out. */
  subtitle?: string;
  time?: Time;
  vertical?: boolean;
  intervals?: boolean;
  /** The text to show for a query, variant, axis, value or run, or for `seconds`. */
  rename?: Record<string, string>;
}

export interface Figure {
  /** A file name with no extension. */
  name: string;
  /** Absent for the overview. */
  query?: string;
  spec: TopLevelSpec;
}

/** More bars than this go on in another figure. */
const MOST_BARS = 48;
const LONGEST_NAME = 60;

const UNITS: Record<Time, string> = {
  query: 'seconds',
  jobs: 'seconds in jobs',
  total: 'seconds with start-up',
};

const queryName = ([first]: Point[]): string => first?.named(first.cell.query) ?? '';

/** A renamed query loses its title too. */
function headingOf(points: Point[]): string {
  const name = queryName(points);
  const title = points[0]?.run.queries.find(({ id }) => id === points[0]?.cell.query && id === name)?.title;
  return [name, title].filter(Boolean).join(': ');
}

/** The innermost dimension that varies names the bars, and the others group them. */
function barsOf(points: Point[], variantColour: Colours): Bar[] {
  const { varying } = dimensionsOf(points);
  const inner = varying.at(-1)?.name ?? 'variant';
  const axis = inner === 'variant' || inner === 'run' ? '' : oneLine(points[0]?.named(inner) ?? '');
  const nameOf = ({ cell, label, named }: Point): string =>
    oneLine(named(axis ? (cell.config[inner] ?? '') : inner === 'run' ? label : cell.variant));
  const names = distinct(points.map(nameOf));
  return [...groupBy(points, (point) => labelOf(point, varying.slice(0, -1)))].flatMap(([group, own]) =>
    own.map((point) => ({
      point,
      group: [group, axis && `by ${axis}`].filter(Boolean).join(', '),
      shortGroup: group,
      axis,
      label: nameOf(point),
      colour:
        inner === 'variant' ? variantColour(point.cell.variant) : colourAt(names.indexOf(nameOf(point))),
    })),
  );
}

/** What all of a query's points have in common, which their labels therefore leave out. */
function commonLabel(points: Point[]): string {
  const { varying, constant } = dimensionsOf(points);
  const unsaid = constant.filter(({ name }) => name !== 'run' && (name !== 'variant' || varying.length > 0));
  return points[0] ? labelOf(points[0], unsaid) : '';
}

function frameOf(
  heading: string,
  points: Point[],
  shows: Captioned,
  notes: string[],
  options: FigureOptions,
): Frame {
  const { time = 'query', subtitle, rename = {} } = options;
  // Whatever else is left out, a figure says that its data is synthetic.
  const isSynthetic = points.some(({ run, cell }) => syntheticNote(run, [cell]));
  const unsaid = subtitle !== undefined && isSynthetic ? ` (${rename.synthetic ?? 'synthetic'})` : '';
  // A suite's note stays too.
  const suiteNotes = distinct(points.flatMap(({ run }) => run.note ?? []));
  return {
    title: options.title ?? heading,
    notes: [...captionOf(points, time, shows), ...notes],
    subtitle: subtitle === undefined ? undefined : [subtitle, ...suiteNotes].join(' ').trim(),
    unit: (rename.seconds ?? UNITS[time]) + unsaid,
    unitNote: unsaid,
    ...(options.size ?? { width: DEFAULT_WIDTH }),
  };
}

function barFigure(heading: string, bars: Bar[], options: FigureOptions): TopLevelSpec {
  const points = bars.map(({ point }) => point);
  const notes = coresNotes(points);
  const axes = distinct(bars.flatMap(({ axis }) => axis || []));
  if (options.vertical && axes.length > 0) notes.unshift(`Bars are by ${listSome(axes)}.`);
  const chart = options.vertical ? verticalChart : barChart;
  return chart(bars, frameOf(heading, points, 'bars', notes, options), options.log);
}

/** As many bars in each figure as stay legible. Upright ones are parted between groups where they can be. */
function inFigures(bars: Bar[], { vertical, size }: FigureOptions): Bar[][] {
  const fits = (some: Bar[]): boolean =>
    some.length <= MOST_BARS && (!vertical || fitsVertically(some, size?.width ?? DEFAULT_WIDTH));
  const groups = [...groupBy(bars, ({ shortGroup }) => shortGroup).values()];
  const pieces = groups.flatMap((group) => (vertical && fits(group) ? [group] : group.map((bar) => [bar])));
  const figures: Bar[][] = [];
  for (const piece of pieces) {
    const last = figures.at(-1);
    if (last && fits([...last, ...piece])) last.push(...piece);
    else figures.push([...piece]);
  }
  return figures;
}

function queryFigures(query: string, points: Point[], colours: Colours, options: FigureOptions): Figure[] {
  const common = commonLabel(points);
  const heading = headingOf(points) + (common ? ` (${common})` : '');
  const drawSweep = ({ chart, points: own, notes }: Sweep): TopLevelSpec =>
    lineChart(chart, frameOf(heading, own, chart.y.title ? 'speed-ups' : 'times', notes, options));
  const times = scaleSweeps(points, colours, options.log).map(drawSweep);
  const bars = times.length > 0 ? [] : barsOf(points, colours);
  times.push(...inFigures(bars, options).map((some) => barFigure(heading, some, options)));
  const speedUps = executorSweeps(points, colours).map(drawSweep);
  const name = fitName(safeName([...query].slice(0, LONGEST_NAME).join('')), 220);
  return [
    ...times.map((spec) => ({ name, query, spec })),
    ...speedUps.map((spec) => ({ name: `${name}-speedup`, query, spec })),
  ];
}

const suitesOf = (points: Point[]): string =>
  distinct(points.map(({ run }) => [run.suite, run.title].filter(Boolean).join(': '))).join('; ');

function overview(queries: Point[][], colours: Colours, options: FigureOptions): Figure[] {
  if (queries.length < 2) return [];
  const bars = queries.flatMap((points) =>
    barsOf(points, colours).map((bar) => {
      const detail = [commonLabel(points), bar.group].filter(Boolean).join(', ');
      const shortGroup = [queryName(points), bar.shortGroup].filter(Boolean).join(', ');
      return { ...bar, shortGroup, group: headingOf(points) + (detail ? ` (${detail})` : '') };
    }),
  );
  const title = suitesOf(queries.flat());
  return inFigures(bars, options).map((some) => ({
    name: 'overview',
    spec: barFigure(title, some, options),
  }));
}

/** Numbers repeated names, ignoring case as some file systems do. */
function nameApart(figures: Figure[]): Figure[] {
  const taken = new Set<string>();
  return figures.map((figure) => {
    let { name } = figure;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${figure.name}-${count}`;
    taken.add(name.toLowerCase());
    return { ...figure, name };
  });
}

/** The figures of one run, or of several side by side: each query's, then one of all queries. A long suite has only that. */
export function chooseFigures(runs: LabelledRun[], options: FigureOptions = {}): Figure[] {
  if (runs.some(({ run }) => isSmoke(run))) return [];
  const { time = 'query', intervals = true } = options;
  const texts = new Map(Object.entries(options.rename ?? {}));
  const isChosen = (cell: Cell): boolean =>
    (options.queries?.includes(cell.query) ?? true) && (options.variants?.includes(cell.variant) ?? true);
  const timed = runs.map(({ run, label }) => ({ run: retimed(run, time, isChosen), label }));
  const all = pointsOf(timed, (name) => texts.get(name) ?? name, intervals, time);
  // A variant keeps its colour in every figure, whatever is left out of it.
  const variants = distinct(all.map(({ cell }) => cell.variant));
  const colours: Colours = (variant) => colourAt(variants.indexOf(variant));
  const drawn = all.filter(({ cell }) => isChosen(cell));
  // Cells of different runs share no trials, so their times are all that can be compared.
  const sole = timed.length === 1 ? timed[0] : undefined;
  const chosen = sole && intervals ? withPairedIntervals(sole.run, drawn) : drawn;
  const queries = groupBy(chosen, ({ cell }) => cell.query);
  const shown = timed.map(({ run }) => ({ ...run, cells: run.cells.filter(isChosen) }));
  if (shown.every(isLong)) {
    const frame = (shows: Captioned): Frame => frameOf(suitesOf(chosen), chosen, shows, [], options);
    const specs = shown[0] && sole ? longOverview(shown[0], chosen, frame) : [];
    const ranked = specs.map((spec) => ({ name: 'overview', spec }));
    return nameApart(ranked.length > 0 ? ranked : overview([...queries.values()], colours, options));
  }
  return nameApart([
    ...[...queries].flatMap(([query, points]) => queryFigures(query, points, colours, options)),
    ...overview([...queries.values()], colours, options),
  ]);
}
