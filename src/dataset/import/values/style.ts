import { InputError } from '../../../base/errors.js';
import { kindOf, type Style } from './conversion.js';
import { styleOf } from './dates.js';
import { tidy } from './numbers.js';
import { fieldSql, type Reading, type Source } from '../source.js';
import { forms, type Survey } from './survey.js';

/** Values that can be read in two ways, where nothing else in the table says which. */
export interface Ambiguity {
  fields: number[];
  forms: (keyof Survey)[];
  cause: string;
  remedy: string;
}

/** A table has one decimal mark and one order of day and month: the ones that most of its values need. */
export function chooseStyle(
  source: Source,
  surveys: Map<number, Survey>,
  { table, setKey }: Reading,
): { style: Style; ambiguity?: Ambiguity } {
  const fieldsOf = (kind: 'number' | 'date'): number[] =>
    [...surveys].flatMap(([at, { present, numbers, dates, codes }]) => {
      const type = source.fields[at]?.type;
      const inferred = kind === 'number' ? numbers === present && codes === 0 : dates === present;
      return (type ? kindOf(type) === kind : inferred) ? [at] : [];
    });
  const [numbers, dates] = [fieldsOf('number'), fieldsOf('date')];
  const total = (fields: number[], form: keyof Survey): number =>
    fields.reduce((sum, at) => sum + (surveys.get(at)?.[form] ?? 0), 0);

  let mark = table.decimal;
  const [point, comma] = [total(numbers, 'pointOnly'), total(numbers, 'commaOnly')];
  if (point + comma > 0) mark ??= point >= comma ? '.' : ',';
  if (source.favoursPoint && total(numbers, 'eitherWithPoint') > 0) mark ??= '.';

  const style: Style = { mark, order: undefined, ...(table.dateFormat && styleOf(table.dateFormat, setKey)) };
  const [day, month] = [total(dates, 'dayOnly'), total(dates, 'monthOnly')];
  if (day + month > 0) style.order ??= day > month ? 'day' : 'month';

  if (!mark && total(numbers, 'eitherWithPoint') + total(numbers, 'eitherWithComma') > 0) {
    const cause = 'is ambiguous: its mark may start the decimals or group the thousands';
    const remedy = `To say which mark starts the decimals, ${setKey("decimal: '.'")}, or \`decimal: ','\`.`;
    return {
      style,
      ambiguity: { fields: numbers, forms: ['eitherWithPoint', 'eitherWithComma'], cause, remedy },
    };
  }
  if (!style.order && total(dates, 'eitherOrder') > 0) {
    const cause = 'is ambiguous: the day or the month may come first';
    const remedy = `Write dates as 2024-01-31, or ${setKey('dateFormat: dd/MM/yyyy')}, or \`dateFormat: MM/dd/yyyy\`.`;
    return { style, ambiguity: { fields: dates, forms: ['eitherOrder'], cause, remedy } };
  }
  return { style };
}

export async function ambiguityError(source: Source, ambiguity: Ambiguity): Promise<InputError> {
  const { cause, remedy } = ambiguity;
  const checks = ambiguity.fields.flatMap((field) =>
    ambiguity.forms.map((form) => ({ field, cause, fails: forms(tidy(fieldSql(field)))[form] })),
  );
  const { examples } = await source.find(checks);
  const example = examples.find((text) => text.endsWith(cause));
  return new InputError(example ?? `${source.label} has a value that ${cause}`, remedy);
}
