// What can make answers agree although they should not.
import { positionsOf } from '../../answer/columns.js';
import { resultsMatch } from '../../answer/stored.js';
import { distinct, listSome } from '../../base/lists.js';
import { answerConfig, cellLabel } from '../../results/cells.js';
import type { Warning } from '../../results/notes.js';
import type { Run } from '../../results/types.js';
import type { Answered } from './types.js';

const lower = (names: string[]): string[] => names.map((name) => name.toLowerCase());
const labelOf = ({ record: { variant, config } }: Answered): string =>
  [variant, ...['spark', 'preset'].flatMap((axis) => (axis in config ? `${axis}=${config[axis]}` : []))].join(
    ' ',
  );

/** Whether a name that both have stands in another place. */
function namesAreMoved(names: string[], others: string[]): boolean {
  const [own, other] = [lower(names), lower(others)];
  return own.some((name, at) => other[at] !== name && other.includes(name) && own.includes(other[at] ?? ''));
}

function columnCautions(name: string, model: Answered, other: Answered): string[] {
  const [names, own] = [model.answer.columns, other.answer.columns];
  // The shape of what is written is part of the answer.
  if (!names || !own || model.cell.planned.query.byName) return [];
  if (namesAreMoved(own, names)) {
    return [
      `in ${name}, ${labelOf(other)} has the columns ${own.join(', ')} and ${labelOf(model)} has ${names.join(', ')}. They were compared by position, not by name.`,
    ];
  }
  const [types, ownTypes] = [model.answer.traits?.types, other.answer.traits?.types];
  const { ignore = [] } = model.cell.planned.query;
  const ignored = ignore.flatMap((column) => positionsOf(column, names));
  const changed = names.flatMap((column, at) =>
    types && ownTypes?.length === types.length && !ignored.includes(at) && types[at] !== ownTypes[at]
      ? `${column} is ${ownTypes[at]}, not ${types[at]}`
      : [],
  );
  if (changed.length === 0) return [];
  return [
    `in ${name}, ${labelOf(other)} agrees with ${labelOf(model)}, but has another type: ${listSome(changed, 3)}.`,
  ];
}

/** An expect file has no types, so two answers can both fit it and still differ. */
async function expectCautions(name: string, model: Answered, right: Answered[]): Promise<string[]> {
  const cautions = [];
  for (const other of model.cell.planned.query.expect ? right : []) {
    if ((await resultsMatch(other, model, { rule: model.cell.planned.query })).same) continue;
    cautions.push(
      `in ${name}, ${labelOf(other)} and ${labelOf(model)} both fit the expect file, but differ from each other, as null does from empty text.`,
    );
  }
  return cautions;
}

function emptyAnswer(name: string, { rows, onlyNulls }: Answered['answer']): Warning[] {
  if (rows > 0 && !onlyNulls) return [];
  const lack = rows === 0 ? 'is empty' : 'holds only nulls';
  const message = `the answer of ${name} ${lack}, so agreement proves little. Check its parameters and data.`;
  return [{ kind: 'empty-answer', name, message }];
}

/** `right` are the cells of one question whose answers were found right, and `model` is one of them. */
export async function cautionsOn(model: Answered, right: Answered[]): Promise<Warning[]> {
  const { record, answer } = model;
  const name = cellLabel({ variant: record.query, config: answerConfig(record.config) });
  const { orderedBy = [], reference } = model.cell.planned.query;
  const lost = orderedBy.filter((column) => positionsOf(column, answer.columns).length === 0);
  const lacksReference = reference !== undefined && !right.some((one) => one.record.variant === reference);
  return distinct([
    ...emptyAnswer(name, answer),
    ...lost.map(
      (column) =>
        `the answer of ${name} has no column ${column} to be ordered by, so its whole order counts.`,
    ),
    ...(lacksReference
      ? [
          `${reference}, the reference of ${name}, gave no answer to go by, so the others were not held to it.`,
        ]
      : []),
    ...right.flatMap((other) => columnCautions(name, model, other)),
    ...(await expectCautions(name, model, right)),
  ]);
}

/** For a run that has ended. --ignore applies to every query, so a name is unknown only if none has it. */
export function unknownColumns({ queries, cells }: Run): string[] {
  const results = cells.flatMap(({ answer }) => (answer ? [answer, ...(answer.others ?? [])] : []));
  const wanted = distinct(
    queries.flatMap(({ ignore = [], anyListOrder = [], key = [] }) => [...ignore, ...anyListOrder, ...key]),
  );
  return wanted
    .filter((column) => !/^\d+$/.test(column) && results.length > 0)
    .filter((column) => !results.some(({ columns }) => positionsOf(column, columns).length > 0))
    .map(
      (column) =>
        `no answer has a column ${column}, so naming it changed nothing. For plain tuples, give its number.`,
    );
}
