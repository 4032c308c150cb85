import { groupBy } from '../../base/lists.js';
import { tableLines } from '../columns.js';
import { code, drawing, fold, paragraphs, type Blocks } from '../document.js';
import { labelsOf, type Section } from '../sections.js';
import type { StoredFiles } from '../stored.js';
import { OPERATORS_NOTE, operatorsTable, operatorTree } from './operators.js';

/** A page sets each beside the first. */
export function plansContent(plans: { names: string; text: string }[], isOpen = true): Blocks {
  const each = plans.map(({ names, text }) => [
    paragraphs(`The final plan of ${names}.`, 'note'),
    code(text.trimEnd()),
  ]);
  return plans.length > 1 ? drawing({ shape: 'plans', plans, isOpen }, each) : each;
}

/** Each distinct plan once, from that of the fastest cell that has one. */
export function cellPlans({ rows }: Section, files: StoredFiles): Blocks {
  const planned = rows.filter(({ cell }) => cell.plan);
  const byText = groupBy(planned, ({ cell }) => files.plans.get(cell.plan ?? '') ?? '');
  const plans = [...byText].flatMap(([text, same]) => (text ? { text, names: labelsOf(same, 4) } : []));
  const missing = byText.get('');
  return [
    plansContent(plans),
    missing && paragraphs(`The plan of ${labelsOf(missing)} is missing from the run folder.`, 'note'),
  ];
}

/** Each cell's plan with its figures. */
export function cellOperators({ rows }: Section, files: StoredFiles): Blocks {
  const trees = rows.flatMap(({ cell, label }) => {
    const operators = files.operators.get(cell.operators ?? '');
    if (!operators?.length) return [];
    const tree = operatorTree(operators);
    const lines = code(tableLines(operatorsTable(tree)).join('\n'), { keepsColumns: true });
    return fold(label, drawing(tree, lines), rows.length === 1);
  });
  return (
    trees.length > 0 && [paragraphs(`One typical sample of each cell. ${OPERATORS_NOTE}`, 'note'), trees]
  );
}
