import { distinct } from '../../../base/lists.js';
import { kindOf, readAs, type Style } from './conversion.js';
import { neverNumbers } from './identifiers.js';
import { decimalPlaces, plainNumber, tidySql } from './numbers.js';
import { shown } from '../remedies.js';
import { ofField, type Reading, type Source, type FieldValues, type TableWarning } from '../reading.js';
import { forms, type Survey } from './survey.js';

const MAX_DIGITS = 38;

export interface Inferred {
  type: string;
  warning?: TableWarning;
}

/** The types that a field might have, narrowest first. */
function candidates({ present, booleans, numbers, codes, dates }: Survey, hasFormat: boolean): string[] {
  if (present === 0) return [];
  if (booleans * 2 >= present) return ['boolean'];
  if (numbers * 2 >= present) return codes > 0 ? [] : ['bigint', `decimal(${MAX_DIGITS},0)`, 'double'];
  return dates * 2 >= present || hasFormat ? ['date', 'timestamp'] : [];
}

/** Why a column that looks like numbers is kept as text, if it is: the form to show, the doubt, and the key. */
function doubtOf(survey: Survey, { mark, stated }: Style): [keyof Survey, string, string?] | undefined {
  if (survey.numbers < survey.present || survey.codes > 0) return undefined;
  const decimals = mark === ',' ? survey.eitherWithComma : survey.eitherWithPoint;
  const fractions = mark === ',' ? survey.commaFractions : survey.pointFractions;
  if (survey.bareExponents > 0 && fractions + decimals === 0) return ['bareExponents', 'may be a code'];
  if (stated) return undefined;
  if (survey.commaFractions > 0 && mark !== ',' && survey.pointOnly === 0)
    return ['commaFractions', 'may be a list', "decimal: ','"];
  if (survey.grouped > (mark ? decimals : 0) && fractions === 0)
    return [
      'grouped',
      'may not be one number',
      `decimal: '${survey.commaOnly > 0 || mark === ',' ? ',' : '.'}'`,
    ];
  return undefined;
}

/** Gives each surveyed field with no declared type the first type that holds all its values exactly. */
export async function inferTypes(
  source: Source,
  values: FieldValues,
  surveys: Map<number, Survey>,
  style: Style,
  { db, setKey }: Reading,
): Promise<Map<number, Inferred>> {
  /** For each field and type: a value that the type cannot hold, or null. */
  const misfits = async (trials: [at: number, type: string][]): Promise<(string | null)[]> => {
    const types = distinct(trials.map(([, type]) => type));
    const tried = ofField(new Map(trials.map(([at, type]) => [at, types.indexOf(type)])));
    const unread = types.map(
      (type, at) => `WHEN ${at} THEN (${readAs('value', type, style, true)?.text}) IS NULL`,
    );
    const found = await db.query<{ field: number; misfit: string | null }>(
      `SELECT field, min(CASE WHEN CASE ${tried} ${unread.join(' ')} END THEN nullif(${tidySql('value')}, '') END) AS misfit
      FROM (${values(trials.map(([at]) => at))}) WHERE value IS NOT NULL GROUP BY field`,
    );
    return trials.map(([at]) => found.find(({ field }) => field === at)?.misfit ?? null);
  };
  /** A decimal with the places of the field's longest fraction, for numbers that a double would round. */
  const wideDecimal = async (at: number): Promise<string[]> => {
    const plain = `SELECT ${plainNumber('value', style.mark, true)} AS plain FROM (${values([at])})`;
    const [row] = await db.query(`SELECT max(${decimalPlaces('plain')}) AS places FROM (${plain})`);
    const places = Number(row?.places);
    return places > 0 && places < MAX_DIGITS ? [`decimal(${MAX_DIGITS},${places})`] : [];
  };

  /** A value of another kind altogether. It keeps its field out of the choice of style, so sound values misfit too. */
  const stranger = async (at: number, type: string): Promise<string | undefined> => {
    const form = ({ number: 'numbers', date: 'dates', other: 'booleans' } as const)[kindOf(type)];
    if (surveys.get(at)?.[form] === surveys.get(at)?.present) return undefined;
    const readable = `(${readAs('value', type, style, true)?.text}) IS NOT NULL`;
    const [row] = await db.query<{ tidied: string }>(
      `SELECT tidied FROM (SELECT value, ${tidySql('value')} AS tidied FROM (${values([at])}))
      WHERE tidied <> '' AND NOT (${forms('tidied')[form]}) AND NOT ${readable} LIMIT 1`,
    );
    return row?.tidied;
  };

  const about = (at: number): string => `${source.label}: column ${source.fields[at]?.name}`;
  const typeKey = (at: number, type: string): string => `types: { "${source.fields[at]?.name}": ${type} }`;
  const example = async (at: number, form: keyof Survey): Promise<string> => {
    const [row] = await db.query<{ value: string }>(
      `SELECT value FROM (${values([at])}) WHERE ${forms(tidySql('value'))[form]} LIMIT 1`,
    );
    return shown(row?.value ?? '');
  };
  /** Prices are written so too, so they are still read as numbers. */
  const versionWarning = async (at: number, survey?: Survey): Promise<TableWarning | undefined> =>
    survey?.padded && survey.tenths
      ? {
          text: `${about(at)} is read as numbers, so ${await example(at, 'padded')} loses its last zero. If it holds versions or codes, ${setKey(typeKey(at, 'string'))}.`,
        }
      : undefined;

  const inferred = new Map<number, Inferred>();
  const nearlyNumbers: number[] = [];
  const keepAsText = (at: number, cause: string): void => {
    const text = `${about(at)} is read as string, since ${cause}`;
    inferred.set(at, { type: 'string', warning: { text, kind: 'type' } });
  };
  const open = new Map<number, string[]>();
  for (const [at, survey] of surveys) {
    if (source.fields[at]?.type !== undefined) continue;
    inferred.set(at, { type: 'string' });
    const [form, doubt, key] = doubtOf(survey, style) ?? [];
    if (form) {
      const remedy = `If the column holds numbers, ${setKey(key ?? typeKey(at, 'double'))}.`;
      keepAsText(at, `${await example(at, form)} ${doubt}. ${remedy}`);
      nearlyNumbers.push(at);
      continue;
    }
    const types = candidates(survey, style.format !== undefined);
    if (types.length > 0) open.set(at, types);
  }
  // Each round tries the next type of every field that is still open, in one pass.
  while (open.size > 0) {
    const trials = [...open].map(([at, types]): [number, string] => [at, types.shift() ?? 'string']);
    const found = await misfits(trials);
    for (const [index, [at, type]] of trials.entries()) {
      const [misfit, survey, left = []] = [found[index], surveys.get(at), open.get(at)];
      if (misfit && type === 'double' && survey?.numbers === survey?.present)
        left.push(...(await wideDecimal(at)));
      if (misfit && left.length > 0) continue;
      open.delete(at);
      if (!misfit) inferred.set(at, { type, warning: await versionWarning(at, survey) });
      else if (type !== 'timestamp' || (survey && survey.dates * 2 >= survey.present)) {
        const what = { boolean: 'true or false', timestamp: 'a date' }[type] ?? 'a number';
        const key = setKey(type === 'timestamp' ? 'dateFormat' : 'nulls');
        const blamed = (await stranger(at, type)) ?? misfit;
        keepAsText(
          at,
          `${shown(blamed)} is not ${what}. Correct that value or, to change how it is read, ${key}.`,
        );
        if (kindOf(type) === 'number') nearlyNumbers.push(at);
      }
    }
  }
  for (const at of await neverNumbers(db, values, nearlyNumbers)) inferred.set(at, { type: 'string' });
  return inferred;
}
