import { basename, join, relative } from 'node:path';
import { writeOutput, type Warn } from '../base/outputs.js';
import type { Series } from '../compare/history/series.js';
import type { Run } from '../results/types.js';
import { isLong } from './content/totals.js';
import { cellsCsv, samplesCsv, spreadsheetCsv } from './csv.js';
import { chooseFigures, type Figure } from './figures/choose.js';
import { historySpec } from './figures/history.js';
import { plainName } from './format.js';
import { renderSvg, writeFigure, type FigureFormat } from './render.js';
import { readAnswers, readStoredFiles, spoiltAnswers } from './stored.js';
import { historyView } from './views/history.js';
import type { Chart } from './views/query.js';
import { runView } from './views/run.js';
import { toHtml } from './writers/html/html.js';
import { LATEX_WIDTH, toLatex } from './writers/latex/latex.js';
import { toMarkdown } from './writers/markdown.js';

export type ReportFormat = 'html' | 'md' | 'csv' | 'tex';

const CHARTS_FOLDER = 'report-charts';

/** Writes each figure in each format, and says each warning once. */
export async function writeFigures(
  out: string,
  figures: Figure[],
  formats: readonly FigureFormat[],
  warn: Warn,
): Promise<(Chart & { files: string[] })[]> {
  const warnings = new Set<string>();
  const written = await Promise.all(
    figures.map(async ({ name, query, spec }) => ({
      kind: 'figure' as const,
      query,
      description: spec.description ?? name,
      ...(await writeFigure(join(out, name), spec, formats, (message) => warnings.add(message))),
    })),
  );
  for (const message of warnings) warn(message);
  return written;
}

/** Writes the report of the run in `dir` into `out`, and returns the files' paths. */
export async function writeReport(
  dir: string,
  run: Run,
  format: ReportFormat,
  out: string,
  warn: Warn,
): Promise<string[]> {
  const save = async (path: string, content: string): Promise<string> => {
    await writeOutput(path, content, warn);
    return path;
  };
  if (format === 'csv') {
    const files = [
      await save(join(out, 'report.csv'), cellsCsv(run)),
      await save(join(out, 'report-samples.csv'), samplesCsv(run)),
    ];
    const answers = await readAnswers(dir, run);
    for (const path of spoiltAnswers(run, answers)) {
      warn(`the run's ${path} is missing or has other rows than were recorded, so it is left out.`);
      answers.delete(path);
    }
    for (const [path, rows] of answers) {
      files.push(await save(join(out, 'report-answers', basename(path)), spreadsheetCsv(rows)));
    }
    return files;
  }
  const stored = await readStoredFiles(dir, run);
  const size = format === 'tex' ? { width: LATEX_WIDTH } : undefined;
  const figures = chooseFigures([{ run, label: '' }], { size }).filter(
    ({ query }) => query !== undefined || isLong(run),
  );
  const kinds = ({ html: [], md: ['svg'], tex: ['pdf'] } as const)[format];
  // TeX trips over most marks in a file's name.
  const named = figures.map((figure, at) =>
    format === 'tex' ? { ...figure, name: plainName(figure.name, at) } : figure,
  );
  const charts = await writeFigures(join(out, CHARTS_FOLDER), named, kinds, warn);
  const linked = charts.map((chart) => ({ ...chart, path: chart.files[0] && relative(out, chart.files[0]) }));
  const report = runView(run, stored, linked);
  const texts =
    format === 'tex'
      ? toLatex(report)
      : new Map([[`report.${format}`, (format === 'md' ? toMarkdown : toHtml)(report)]]);
  const files = [];
  for (const [path, text] of texts) files.push(await save(join(out, path), text));
  return [...files, ...charts.flatMap((chart) => chart.files)];
}

/** What every run ends with: its charts and report.html. */
export async function writeOutputs(dir: string, run: Run, warn: Warn): Promise<void> {
  const figures = chooseFigures([{ run, label: '' }]);
  const charts = await writeFigures(join(dir, 'charts'), figures, ['svg', 'png', 'json'], warn);
  const report = runView(run, await readStoredFiles(dir, run), charts);
  await writeOutput(join(dir, 'report.html'), toHtml(report), warn);
}

export async function historyPage(history: Series[]): Promise<string> {
  const charts = [];
  for (const series of history) charts.push(await renderSvg({ ...historySpec(series), title: undefined }));
  return toHtml(historyView(history, charts));
}

/** Loads the font and warms Vega up, for a caller that has time to spare before writeOutputs. */
export async function preload(): Promise<void> {
  const encoding = { x: { field: 'x', type: 'quantitative' } } as const;
  const marks = ['bar', 'rule', 'tick', 'text'] as const;
  const layer = marks.map((mark) => ({ mark, encoding, transform: [{ filter: 'datum.x' }] }));
  await renderSvg({ title: 'seconds', data: { values: [{ x: 1 }] }, layer });
}
