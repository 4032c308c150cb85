import { isSmoke } from '../../results/cells.js';
import type { QueryRecord, Run } from '../../results/types.js';
import { answerTable } from '../content/answer.js';
import { printedTexts } from '../content/printed.js';
import { sourcesOf } from '../content/sources.js';
import { configText, type CellRow, type Section } from '../sections.js';
import type { StoredFiles } from '../stored.js';
import { costTable, remarksOn, verdictTable, workTable } from '../tables.js';
import { fold, Html, markup, table, type Content } from './markup.js';
import { operatorsOf, plansOf } from './plans.js';
import { sampleDots, stageTimelines, timeSplit } from './strips.js';

export interface Chart {
  query?: string;
  description: string;
  svg: string;
}

/** With more cells than this, the long parts of a query start folded. */
const MOST_OPEN_CELLS = 8;
const MOST_OPEN_ROWS = 30;

export function figureOf({ description, svg }: Chart): Html {
  return markup`<figure role="img" aria-label="${description}">${new Html(svg)}</figure>\n`;
}

function remarks(section: Section, row: CellRow): Content {
  const { problem } = row;
  const items = [
    problem && [
      markup`<dd class="${row.tone}">${problem.message}</dd>`,
      !!problem.details?.length && markup`<dd><pre>${problem.details.join('\n')}</pre></dd>`,
      problem.remedy && markup`<dd>${problem.remedy}</dd>`,
      problem.log && markup`<dd>log: <code>${problem.log}</code></dd>`,
    ],
    ...remarksOn(section, row).map((remark) => markup`<dd>${remark}</dd>`),
  ].filter(Boolean);
  return items.length > 0 && markup`<dt>${row.label}</dt>${items}\n`;
}

function sectionOf(run: Run, section: Section, files: StoredFiles, open: boolean): Html {
  const { rows } = section;
  const answer = answerTable(section, files);
  const printed = printedTexts(section, files).map(
    ({ caption, text }) => markup`<p>${caption}</p>${text && markup`<pre class="printed">\n${text}</pre>`}\n`,
  );
  const part = (name: string, content: Content, isOpen: boolean): Content =>
    content && fold(markup`<h4>${name}</h4>`, content, isOpen);
  return markup`<h3>${configText(section.config) || 'Verdicts'} <small>${section.agreement}</small></h3>
${table(verdictTable(section), (row, column) => (column === 'Verdict' ? `verdict ${rows[row]?.tone}` : undefined))}
${table(section.effects, (_, column) => (column === 'Verdict' ? 'verdict' : undefined))}<dl class="remarks">${rows.map((row) => remarks(section, row))}</dl>
${[
  part('Printed text', printed.length > 0 && printed, true),
  part('Samples', !isSmoke(run) && sampleDots(rows), true),
  part(
    'Answer',
    [markup`<p class="note">${answer.caption}</p>`, answer.table && table(answer.table)],
    (answer.table?.rows.length ?? 0) <= MOST_OPEN_ROWS,
  ),
  part('Where the time went', timeSplit(rows), open),
  part('Work done', table(workTable(section)), open),
  part('Cost', table(costTable(section)), open),
  part('Stages', stageTimelines(rows), open),
  part('Plans', plansOf(section, files), open),
  part('Operators', operatorsOf(section, files), open),
]}`;
}

function sources(run: Run, query: QueryRecord): Content {
  return sourcesOf(run, query).map(({ file, about, text, pseudocode }) => [
    markup`<h5>${file}</h5><p class="note">${about}</p>`,
    pseudocode && markup`<pre>${pseudocode}</pre>`,
    text && markup`<pre>${text}</pre>\n`,
  ]);
}

export function queryPart(
  run: Run,
  anchor: string,
  query: QueryRecord,
  sections: Section[],
  charts: Chart[],
  files: StoredFiles,
): Html {
  const open = sections.flatMap(({ rows }) => rows).length <= MOST_OPEN_CELLS;
  const params = [
    ...Object.entries(query.params).filter(([name]) => !(`param.${name}` in query.axes)),
    ...Object.entries(query.variants.find(({ variables }) => variables)?.variables ?? {}).map(
      ([name, value]) => [`\${${name}}`, value],
    ),
  ];
  return markup`<section class="query" id="${anchor}">
<h2>${query.id}${query.title && `: ${query.title}`}</h2>
${params.length > 0 && markup`<p class="note">With ${params.map(([name, value]) => `${name} = ${value}`).join(', ')}.</p>`}
${charts.map(figureOf)}
${sections.map((section) => sectionOf(run, section, files, open))}
${fold(markup`<h4>Source</h4>`, sources(run, query))}
</section>\n`;
}
