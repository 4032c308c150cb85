import { InputError } from '../../../base/errors.js';
import { kindOf, type Style } from './conversion.js';
import { styleOf } from './dates.js';
import { tidySql } from './numbers.js';
import { fieldSql, rowText, type Reading, type Source } from '../reading.js';
import { forms, type Survey } from './survey.js';

/** Values that can be read in two ways, where nothing else in the table says which. */
export interface Ambiguity {
  fields: number[];
  forms: (keyof Survey)[];
  cause: string;
  remedy: string;
}

/** The declared fields that may have fractions, and whose own values do not show their decimal mark. */
export function unprovenFields({ fields }: Source, surveys: Map<number, Survey>, style: Style): number[] {
  return [...surveys].flatMap(([at, { pointOnly, commaOnly }]) =>
    !style.stated &&
    /^(float|double|decimal.*,[1-9])/.test(fields[at]?.type ?? '') &&
    pointOnly + commaOnly === 0
      ? [at]
      : [],
  );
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

  // A declared number can be nothing else, so its groups of thousands are evidence too.
  const declared = numbers.filter((at) => source.fields[at]?.type);
  const inferred = numbers.filter((at) => !source.fields[at]?.type);
  const point = total(declared, 'pointOnly') + total(inferred, 'pointFractions');
  // Between commas, "1,2" is as likely a list.
  const commaFractions = source.favoursPoint ? 0 : total(inferred, 'commaFractions');
  const comma = total(declared, 'commaOnly') + commaFractions;
  let mark = table.decimal;
  if (point + comma > 0) mark ??= point >= comma ? '.' : ',';
  if (source.favoursPoint && total(numbers, 'eitherWithPoint') > 0) mark ??= '.';

  const style: Style = {
    mark,
    stated: table.decimal !== undefined,
    order: undefined,
    ...(table.dateFormat && styleOf(table.dateFormat, setKey)),
  };
  const [day, month] = [total(dates, 'dayOnly'), total(dates, 'monthOnly')];
  if (day + month > 0) style.order ??= day > month ? 'day' : 'month';

  if (source.mixesDialects) {
    const open = [
      { fields: table.decimal ? [] : numbers, forms: ['eitherWithPoint', 'eitherWithComma'], key: 'decimal' },
      { fields: table.dateFormat ? [] : dates, forms: ['eitherOrder'], key: 'dateFormat' },
    ] satisfies (Pick<Ambiguity, 'fields' | 'forms'> & { key: string })[];
    const found = open.find(({ fields, forms: some }) => some.some((form) => total(fields, form) > 0));
    const cause = "is ambiguous, since the table's files are in different dialects";
    if (found) {
      const remedy = `Save them all in one dialect. If they write such values alike, ${setKey(found.key)}.`;
      return { style, ambiguity: { ...found, cause, remedy } };
    }
  }
  // Another column may show what the decimal mark is, but never that this one's 1.250 is 1250.
  const grouping = mark === ',' ? 'eitherWithPoint' : 'eitherWithComma';
  const unsure = mark ? unprovenFields(source, surveys, style) : numbers;
  const doubtful: (keyof Survey)[] = mark ? [grouping] : ['eitherWithPoint', 'eitherWithComma'];
  if (doubtful.some((form) => total(unsure, form) > 0)) {
    const cause = 'is ambiguous: its mark may start the decimals or group the thousands';
    const remedy = `If a point starts the decimals, ${setKey("decimal: '.'")}. If a comma does, ${setKey("decimal: ','")}.`;
    return { style, ambiguity: { fields: unsure, forms: doubtful, cause, remedy } };
  }
  if (!style.order && total(dates, 'eitherOrder') > 0) {
    const cause = 'is ambiguous: the day or the month may come first';
    const remedy = `Write dates as 2024-01-31, or ${setKey('dateFormat: dd/MM/yyyy')} if the day is first. If the month is, ${setKey('dateFormat: MM/dd/yyyy')}.`;
    return { style, ambiguity: { fields: dates, forms: ['eitherOrder'], cause, remedy } };
  }
  return { style };
}

export async function ambiguityError(source: Source, ambiguity: Ambiguity): Promise<InputError> {
  const { cause, remedy } = ambiguity;
  const checks = ambiguity.fields.flatMap((field) =>
    ambiguity.forms.map((form) => ({ field, cause, fails: forms(tidySql(fieldSql(field)))[form] })),
  );
  const { examples } = await source.find(checks);
  const example = examples.find(({ check }) => check);
  return new InputError(example ? rowText(example) : `${source.label} has a value that ${cause}`, remedy);
}
