// The outline of a run's report, in every format.
import type { QueryRecord, Run } from '../../results/types.js';
import { conclusionOf, headlineOf } from '../conclusions.js';
import { isLong, queriesTable, totalHeadlines, totalSection } from '../content/totals.js';
import { adviceContent } from '../content/tuning.js';
import { decisionsOf } from '../content/upgrade.js';
import { code, fold, list, paragraphs, section, table, type Content, type Document } from '../document.js';
import { commandOf, conversionNote, environmentOf, methodOf } from '../method.js';
import { cautions, measuredNote, runNotes } from '../notes.js';
import { sectionsOf } from '../sections.js';
import type { StoredFiles } from '../stored.js';
import { againstTable, dataTable, listingTable, timesTable } from '../tables.js';
import { queryContent, type Chart, type Report } from './query.js';

const titled = (name: string, title?: string): string => (title ? `${name}: ${title}` : name);
const anchorOf = (run: Run, query: QueryRecord): string => `query-${run.queries.indexOf(query) + 1}`;

function conclusions({ run, sections }: Report): Content {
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
      section(`Against ${run.against.ref}`, table(againstTable(run), { file: { name: 'against', context } })),
  ];
}

/** A long suite's queries are folded away behind their conclusions. */
function queries(report: Report): Content {
  const { run, sections } = report;
  const long = isLong(run);
  const all = run.queries.map((query) => {
    const [title, id] = [titled(query.id, query.title), anchorOf(run, query)];
    if (!long) return section(title, queryContent(report, query), { id });
    const aside = sections.flatMap((one) => (one.query === query ? conclusionOf(run, one) : [])).join(' ');
    return fold(title, queryContent(report, query), false, { id, aside });
  });
  return long ? section('Each query', all) : all;
}

function data(run: Run): Content {
  const notes = paragraphs(conversionNote(run));
  return [
    table(dataTable(run), { notes, file: { name: 'data', context: run.note ?? '' } }),
    section('Files in HDFS', table(listingTable(run), { file: { name: 'hdfs', context: '' } })),
  ];
}

export function runView(run: Run, files: StoredFiles, charts: Chart[]): Document {
  const report = { run, sections: sectionsOf(run), files, charts };
  const facts = environmentOf(run).map(([name, text]) => ({ terms: [name], text }));
  const content = [
    paragraphs(runNotes(run).join(' '), 'note'),
    section('Advice', adviceContent(run), { id: 'advice' }),
    decisionsOf(run).map((decision) => decision.section),
    isLong(run) && [
      totalSection(run, totalHeadlines(run)),
      charts.filter(({ query }) => query === undefined),
    ],
    section('Conclusions', conclusions(report), { id: 'conclusions' }),
    !isLong(run) && totalSection(run),
    queries(report),
    section('Method', paragraphs(methodOf(run)), { id: 'method' }),
    section('Environment', list(facts, true)),
    section('Data', data(run)),
    section('Repeat this run', code(commandOf(run), { language: 'sh' })),
  ];
  return { title: titled(run.suite, run.title), content };
}
