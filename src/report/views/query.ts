// One query's part of a run's report.
import { isSmoke } from '../../results/cells.js';
import type { QueryRecord, Run } from '../../results/types.js';
import { answerTable } from '../content/answer.js';
import { cellOperators, cellPlans } from '../content/plans.js';
import { sampleDots, stageTimelines, timeSplit } from '../content/samples.js';
import { sourcesOf } from '../content/sources.js';
import {
  blocksOf,
  code,
  fold,
  list,
  paragraphs,
  heading,
  table,
  type Blocks,
  type FigureBlock,
  type Item,
} from '../document.js';
import { plainName } from '../format.js';
import { measuredNote, syntheticNote } from '../notes.js';
import { configText, type CellRow, type Section } from '../sections.js';
import type { StoredFiles } from '../stored.js';
import { costTable, remarksOn, verdictTable, workTable } from '../tables.js';
import { printedTexts } from './printed.js';

/** One with no query shows them all. */
export type Chart = FigureBlock & { query?: string };

export interface Report {
  run: Run;
  sections: Section[];
  files: StoredFiles;
  charts: Chart[];
}

/** With more cells than this, the long parts of a query start folded. */
const MOST_OPEN_CELLS = 8;
const MOST_OPEN_ROWS = 30;

function remarks(own: Section, row: CellRow): Item[] {
  const { message, details, remedy, log } = row.problem ?? {};
  const under = blocksOf([
    paragraphs(message, row.tone),
    code(details?.join('\n')),
    paragraphs([remedy ?? '', log ? `log: ${log}` : '', ...remarksOn(own, row)]),
  ]);
  return under.length > 0 ? [{ terms: [row.label], under }] : [];
}

function resultsOf({ run, sections, files }: Report, own: Section, isOpen: boolean): Blocks {
  const { rows, agreement } = own;
  const name = plainName(own.name, sections.indexOf(own));
  const timesFile = { name: `${name}-times`, context: `${agreement}. ${measuredNote(run)}` };
  const answerFile = { name: `${name}-answer`, context: `${syntheticNote(run)} ${run.note ?? ''}`.trim() };
  const { caption, table: answer = { columns: [], rows: [] } } = answerTable(own, files);
  const notes = paragraphs(caption, 'note');
  const content = [
    table(verdictTable(own), { tones: rows.map(({ tone }) => tone), file: timesFile }),
    table(own.effects),
    list(rows.flatMap((row) => remarks(own, row))),
    fold('Printed text', printedTexts(own, files)),
    fold('Samples', !isSmoke(run) && sampleDots(rows)),
    fold('Answer', table(answer, { notes, file: answerFile }), answer.rows.length <= MOST_OPEN_ROWS),
    fold('Where the time went', timeSplit(rows), isOpen),
    fold('Work done', table(workTable(own)), isOpen),
    fold('Cost', table(costTable(own)), isOpen),
    fold('Stages', stageTimelines(rows), isOpen),
    fold('Plans', cellPlans(own, files), isOpen),
    fold('Operators', cellOperators(own, files), isOpen),
  ];
  return heading(configText(own.config) || 'Verdicts', content, { aside: agreement });
}

function parametersOf({ params, axes, variants }: QueryRecord): string {
  const variables = variants.find((variant) => variant.variables)?.variables ?? {};
  const all = [
    ...Object.entries(params).map(
      ([name, value]) => `${name} = ${axes[`param.${name}`]?.join(' or ') ?? value}`,
    ),
    ...Object.entries(variables).map(([name, value]) => `\${${name}} = ${value}`),
  ];
  return all.length > 0 ? `With ${all.join(', ')}.` : '';
}

export function queryContent(report: Report, query: QueryRecord): Blocks {
  const own = report.sections.filter((one) => one.query === query);
  const isOpen = own.flatMap(({ rows }) => rows).length <= MOST_OPEN_CELLS;
  return [
    paragraphs(parametersOf(query), 'note'),
    report.charts.filter((chart) => chart.query === query.id),
    own.map((one) => resultsOf(report, one, isOpen)),
    fold('Source', sourcesOf(report.run, query)),
  ];
}
