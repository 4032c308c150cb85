import { summarize } from '../../compare/summary.js';
import type { Judgement } from '../../compare/types.js';
import { cellName, faultText } from '../../compare/wording.js';
import { isFaulty } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import { escapeXml, oneLine } from '../escape.js';
import { wordingOf } from '../views/comparison.js';

interface Case {
  /** Absent for the total, which is a case only when it fails. */
  cell?: Cell;
  failure?: { type: string; message: string };
  /** Why it was not judged. */
  skipped?: string;
  output: string[];
}

interface Group {
  name: string;
  cases: Case[];
  output: string[];
}

function judgedGroup(judgement: Judgement): Group {
  const words = wordingOf(judgement, true);
  const cases = words.rows.map(({ cell: { next, faults, doubt }, columns, details }): Case => {
    const [fault] = faults;
    const failure = fault && { type: fault.kind, message: faults.map(faultText).join('; ') };
    const output = [columns.filter(Boolean).join('  '), ...details];
    return { cell: next, failure, skipped: fault ? undefined : doubt, output };
  });
  const { fault } = judgement.total ?? {};
  const added = judgement.added.map((cell) => ({ cell, skipped: 'not in the base', output: [] }));
  const total = fault ? [{ failure: { type: 'regression', message: fault }, output: words.total }] : [];
  return {
    name: `${judgement.suite}.${judgement.kind}`,
    cases: [...cases, ...added, ...total],
    output: [words.title, ...words.context, ...words.total, ...words.unmatched, ...judgement.notes],
  };
}

function measuredGroup(run: Run): Group {
  const cases = run.cells.map((cell): Case => {
    const message = cell.problem?.message ?? cell.status;
    const output = cell.problem?.details ?? [];
    if (isFaulty(cell)) return { cell, failure: { type: cell.status, message }, output };
    return { cell, skipped: cell.status === 'ok' ? undefined : message, output };
  });
  return { name: `${run.suite}.run`, cases, output: [run.note ?? [], run.warnings].flat() };
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(oneLine(String(value)))}"`)
    .join('');
}

function counts(cases: Case[]): Record<string, number> {
  const [failures, skipped] = [cases.filter((one) => one.failure), cases.filter((one) => one.skipped)];
  return { tests: cases.length, failures: failures.length, errors: 0, skipped: skipped.length };
}

function systemOut(lines: string[], indent: string): string[] {
  return lines.length > 0 ? [`${indent}<system-out>${escapeXml(lines.join('\n'))}</system-out>`] : [];
}

function caseXml({ cell, failure, skipped, output }: Case, classname: string): string[] {
  const time = ((cell && summarize(cell)?.seconds) ?? 0).toFixed(3);
  return [
    `    <testcase${attributes({ classname, name: cell ? cellName(cell) : 'total', time })}>`,
    ...(failure ? [`      <failure${attributes(failure)}>${escapeXml(failure.message)}</failure>`] : []),
    ...(skipped ? [`      <skipped${attributes({ message: skipped })}/>`] : []),
    ...systemOut(output, '      '),
    '    </testcase>',
  ];
}

/** A test case for each cell of each comparison, and of `measured`. What could not be judged is skipped. */
export function comparisonJunit(judgements: Judgement[], measured?: Run): string {
  const groups = [...(measured ? [measuredGroup(measured)] : []), ...judgements.map(judgedGroup)];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: 'bench', ...counts(groups.flatMap(({ cases }) => cases)) })}>`,
    ...groups.flatMap(({ name, cases, output }) => [
      `  <testsuite${attributes({ name, ...counts(cases) })}>`,
      ...cases.flatMap((one) => caseXml(one, name)),
      ...systemOut(output, '    '),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
}
