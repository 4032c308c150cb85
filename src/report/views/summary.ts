import { distinct } from '../../base/lists.js';
import type { Judgement } from '../../compare/types.js';
import { cellName } from '../../compare/wording.js';
import type { Cell, Run } from '../../results/types.js';
import { headlineOf } from '../conclusions.js';
import { placeNote, sharedErrors } from '../content/errors.js';
import { isLong, queriesTable, totalSection } from '../content/totals.js';
import { decisionsOf } from '../content/upgrade.js';
import { code, list, paragraphs, heading, table, type Blocks, type Document } from '../document.js';
import { cautions, runNotes } from '../notes.js';
import { sectionsOf } from '../sections.js';
import { resultsTable } from '../tables.js';
import { nothingToCompare, wordingOf } from './comparison.js';

/** A job's summary has a heading of its own above these. */
const UNDER_JOB = { level: 3 };

function judgementSection(judgement: Judgement, enforced: boolean): Blocks {
  const { title, headline, total, table: cells, context, unmatched } = wordingOf(judgement, enforced);
  // Each error stands once, further down.
  const faults = judgement.cells.flatMap(({ next, faults: own }) =>
    own.map(({ message }) => `${cellName(next)}: ${message}`),
  );
  const content = [
    paragraphs(headline, 'headline'),
    list([judgement.total?.fault ?? [], faults, total, judgement.notes].flat()),
    cells,
    list([...context, ...unmatched]),
  ];
  return heading(title, content, UNDER_JOB);
}

function resultsSection(run: Run): Blocks {
  const sections = sectionsOf(run);
  const content = [
    paragraphs(headlineOf(run, sections), 'headline'),
    paragraphs(runNotes(run).join(' ')),
    totalSection(run),
    table(isLong(run) ? queriesTable(run, sections) : resultsTable(sections)),
    list(distinct([...run.cells.flatMap(({ warnings }) => warnings ?? []), ...cautions(run)])),
    paragraphs(nothingToCompare(run.suite)),
  ];
  return heading(`${run.suite}: results`, content, UNDER_JOB);
}

/** A comparison's table has the rows that differ already. */
function errorsSection(cells: Cell[], withDetails: boolean): Blocks {
  const broken = cells.filter(({ status, problem }) => problem && status !== 'inapplicable');
  const items = sharedErrors(broken).map(({ cause, remedy, details, cells: met }) => {
    const names = met.map((cell) => cellName(cell) + placeNote(cell));
    return {
      text: `${names.join(', ')}: ${cause}`,
      under: withDetails && [code(details?.join('\n')), paragraphs(remedy)],
    };
  });
  return heading('Errors', list(items), UNDER_JOB);
}

/** For a CI job's summary. `measured` is the run that has just ended, if one has. */
export function summaryView(judgements: Judgement[], enforced: boolean, measured?: Run): Document {
  const decisions = measured ? decisionsOf(measured) : [];
  const explained = new Set(decisions.flatMap((decision) => decision.explained));
  const cells = measured?.cells ?? judgements.flatMap((judgement) => judgement.cells.map(({ next }) => next));
  const unexplained = cells.filter((cell) => !explained.has(cell));
  return {
    content: [
      decisions.map((decision) => decision.section),
      judgements.map((judgement) => judgementSection(judgement, enforced)),
      measured && judgements.length === 0 && resultsSection(measured),
      errorsSection(unexplained, judgements.length === 0),
    ],
  };
}
