import type { TopLevelSpec } from 'vega-lite';
import { fitName, safeName } from '../../base/files.js';
import { oneLine } from '../escape.js';
import { distinct, groupBy } from '../../base/lists.js';
import { sharedCoresNote } from '../notes.js';
import { barChart, type Bar } from './bars.js';
import { captionOf } from './captions.js';
import { DEFAULT_WIDTH, type Frame } from './frame.js';
import { lineChart } from './lines.js';
import { dimensionsOf, labelOf, pointsOf, type LabelledRun, type Point } from './points.js';
import { executorSweeps, scaleSweeps, type Sweep } from './sweeps.js';
import { colourAt } from './theme.js';

export interface FigureOptions {
  /** In place of each figure's own. An empty one leaves the title out. */
  title?: string;
  size?: { width: number; height?: number };
  /** Left out, it follows the spread of the times. */
  log?: boolean;
  queries?: string[];
  variants?: string[];
}

export interface Figure {
  /** A file name with no extension. */
  name: string;
  /** Absent for the overview. */
  query?: string;
  spec: TopLevelSpec;
}

/** More bars than this go on in another figure, and get no overview. */
const MOST_BARS = 48;
const LONGEST_NAME = 60;

type Colours = (variant: string) => string;

function headingOf([first]: Point[]): string {
  const title = first?.run.queries.find(({ id }) => id === first.cell.query)?.title;
  return [first?.cell.query, title].filter(Boolean).join(': ');
}

/** The innermost dimension that varies names the bars, and the others group them. */
function barsOf(points: Point[], variantColour: Colours): Bar[] {
  const { varying } = dimensionsOf(points);
  const inner = varying.at(-1)?.name ?? 'variant';
  const axis = inner === 'variant' || inner === 'run' ? '' : oneLine(inner);
  const nameOf = ({ cell, label }: Point): string =>
    oneLine(axis ? (cell.config[inner] ?? '') : inner === 'run' ? label : cell.variant);
  const names = distinct(points.map(nameOf));
  return [...groupBy(points, (point) => labelOf(point, varying.slice(0, -1)))].flatMap(([group, own]) =>
    own.map((point) => ({
      point,
      group: [group, axis && `by ${axis}`].filter(Boolean).join(', '),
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

function frameOf(heading: string, points: Point[], notes: string[], options: FigureOptions): Frame {
  return {
    title: options.title ?? heading,
    notes: [...captionOf(points), ...notes],
    ...(options.size ?? { width: DEFAULT_WIDTH }),
  };
}

function barFigure(heading: string, bars: Bar[], options: FigureOptions): TopLevelSpec {
  const points = bars.map(({ point }) => point);
  const cells = points.map(({ cell }) => cell);
  const notes = distinct(points.map(({ run }) => sharedCoresNote(run, cells)));
  return barChart(bars, frameOf(heading, points, notes, options), options.log);
}

function queryFigures(query: string, points: Point[], colours: Colours, options: FigureOptions): Figure[] {
  const common = commonLabel(points);
  const heading = headingOf(points) + (common ? ` (${common})` : '');
  const drawSweep = ({ chart, points: own, notes }: Sweep): TopLevelSpec =>
    lineChart(chart, frameOf(heading, own, notes, options));
  const times = scaleSweeps(points, colours, options.log).map(drawSweep);
  const bars = times.length > 0 ? [] : barsOf(points, colours);
  while (bars.length > 0) times.push(barFigure(heading, bars.splice(0, MOST_BARS), options));
  const name = fitName(safeName([...query].slice(0, LONGEST_NAME).join('')), 220);
  return [
    ...times.map((spec) => ({ name, query, spec })),
    ...executorSweeps(points, colours).map((sweep) => ({
      name: `${name}-speedup`,
      query,
      spec: drawSweep(sweep),
    })),
  ];
}

function overview(queries: Point[][], colours: Colours, options: FigureOptions): Figure[] {
  if (queries.length < 2 || queries.flat().length > MOST_BARS) return [];
  const bars = queries.flatMap((points) =>
    barsOf(points, colours).map((bar) => {
      const detail = [commonLabel(points), bar.group].filter(Boolean).join(', ');
      return { ...bar, group: headingOf(points) + (detail ? ` (${detail})` : '') };
    }),
  );
  const suites = distinct(
    bars.map(({ point: { run } }) => [run.suite, run.title].filter(Boolean).join(': ')),
  );
  return [{ name: 'overview', spec: barFigure(suites.join('; '), bars, options) }];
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

/** The figures of one run, or of several side by side: each query's, then one of all queries. */
export function chooseFigures(runs: LabelledRun[], options: FigureOptions = {}): Figure[] {
  const all = pointsOf(runs);
  // A variant keeps its colour in every figure, whatever is left out of it.
  const variants = distinct(all.map(({ cell }) => cell.variant));
  const colours: Colours = (variant) => colourAt(variants.indexOf(variant));
  const chosen = all.filter(
    ({ cell }) =>
      (options.queries?.includes(cell.query) ?? true) && (options.variants?.includes(cell.variant) ?? true),
  );
  const queries = groupBy(chosen, ({ cell }) => cell.query);
  return nameApart([
    ...[...queries].flatMap(([query, points]) => queryFigures(query, points, colours, options)),
    ...overview([...queries.values()], colours, options),
  ]);
}
