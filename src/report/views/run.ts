// The outline of a run's report, in every format.
import type { QueryRecord, Run } from '../../results/types.js';
import { conclusionOf, headlineOf } from '../conclusions.js';
import { isLong, queriesTable, totalHeadlines, totalSection } from '../content/totals.js';
import { adviceContent } from '../content/tuning.js';
import { decisionsOf } from '../content/upgrade.js';
import { code, fold, list, paragraphs, heading, table, type Blocks, type Document } from '../document.js';
import { commandOf, conversionNote, environmentOf, methodOf } from '../method.js';
import { cautions, measuredNote, runNotes } from '../notes.js';
import { sectionsOf } from '../sections.js';
import type { StoredFiles } from '../stored.js';
import { againstTable, dataTable, listingTable, timesTable } from '../tables.js';
import { queryContent, type Chart, type Report } from './query.js';

const titled = (name: string, title?: string): string => (title ? `${name}: ${title}` : name);
const anchorOf = (run: Run, query: QueryRecord): string => `query-${run.queries.indexOf(query) + 1}`;

function conclusions({ run, sections }: Report): Blocks {
  const context = measuredNote(run);
  const file = { name: 'times', context };
  const each = sections.map((one) => ({
    terms: [titled(one.name, one.query.title)],
    link: anchorOf(run, one.query),
    text: conclusionOf(run, one),
  }));
  return [
    paragraphs(headlineOf(run, sections), 'headline'),
    isLong(run)
      ? table(queriesTable(run, sections), { file })
      : [list(each), table(timesTable(sections), { file })],
    paragraphs(cautions(run), 'caution'),
    run.against &&
      heading(`Against ${run.against.ref}`, table(againstTable(run), { file: { name: 'against', context } })),
  ];
}

/** A long suite's queries are folded away behind their conclusions. */
function queries(report: Report): Blocks {
  const { run, sections } = report;
  const long = isLong(run);
  const all = run.queries.map((query) => {
    const [title, id] = [titled(query.id, query.title), anchorOf(run, query)];
    if (!long) return heading(title, queryContent(report, query), { id });
    const aside = sections.flatMap((one) => (one.query === query ? conclusionOf(run, one) : [])).join(' ');
    return fold(title, queryContent(report, query), false, { id, aside });
  });
  return long ? heading('Each query', all) : all;
}

function data(run: Run): Blocks {
  const notes = paragraphs(conversionNote(run));
  return [
    table(dataTable(run), { notes, file: { name: 'data', context: run.note ?? '' } }),
    heading('Files in HDFS', table(listingTable(run), { file: { name: 'hdfs', context: '' } })),
  ];
}

export function runView(run: Run, files: StoredFiles, charts: Chart[]): Document {
  const report = { run, sections: sectionsOf(run), files, charts };
  const content = [
    paragraphs(runNotes(run).join(' '), 'note'),
    heading('Advice', adviceContent(run), { id: 'advice' }),
    decisionsOf(run).map((decision) => decision.section),
    isLong(run) && [
      totalSection(run, totalHeadlines(run)),
      charts.filter(({ query }) => query === undefined),
    ],
    heading('Conclusions', conclusions(report), { id: 'conclusions' }),
    !isLong(run) && totalSection(run),
    queries(report),
    heading('Method', paragraphs(methodOf(run)), { id: 'method' }),
    heading('Environment', environmentOf(run)),
    heading('Data', data(run)),
    heading('Repeat this run', code(commandOf(run), { language: 'sh' })),
  ];
  return { title: titled(run.suite, run.title), content };
}
