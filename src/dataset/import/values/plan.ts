import { convert, kindOf, type Conversion, type Style } from './conversion.js';
import { inferTypes, type Inferred } from './infer.js';
import {
  numbersSql,
  valuesOf,
  type Reading,
  type Source,
  type FieldValues,
  type TableWarning,
} from '../reading.js';
import { ambiguityError, chooseStyle, unprovenFields } from './ambiguity.js';
import { surveyFields } from './survey.js';

const SAMPLE_ROWS = 4096;

/** How a source's fields become columns. */
export interface Plan {
  conversions: Conversion[];
  style: Style;
  warnings: TableWarning[];
  /** No other row could change it, so a value that fails it is at fault. Otherwise the plan may be. */
  final: boolean;
  /** Fields that hold text, whatever the other rows hold. */
  texts: Map<number, Inferred>;
}

async function planFrom(
  values: FieldValues,
  final: boolean,
  texts: Plan['texts'],
  source: Source,
  reading: Reading,
): Promise<Plan> {
  const open = [...source.fields.entries()].filter(
    ([at, { type, typed }]) => !typed && !texts.has(at) && (type === undefined || kindOf(type) !== 'other'),
  );
  const surveys = await surveyFields(reading.db, values, new Map(open));
  const { style, ambiguity } = chooseStyle(source, surveys, reading);
  if (ambiguity && final) throw await ambiguityError(source, ambiguity);
  if (ambiguity) return planFrom(valuesOf(source), true, texts, source, reading);

  const inferred = new Map([...texts, ...(await inferTypes(source, values, surveys, style, reading))]);
  const isEmpty = (at: number): boolean => surveys.get(at)?.present === 0;
  const plan: Plan = {
    conversions: source.fields.map((field, at) =>
      convert(source, at, field.type ?? inferred.get(at)?.type ?? 'string', style),
    ),
    warnings: [...inferred.values()].flatMap(({ warning }) => warning ?? []),
    style,
    final:
      final || open.every(([, { type }]) => type && (kindOf(type) === 'number' ? style.mark : style.order)),
    texts: new Map([...inferred].filter(([at, { type }]) => type === 'string' && !isEmpty(at))),
  };
  // The first rows say nothing of the type of a column that is empty in all of them, nor of the mark of one
  // that has no fraction there.
  const saysTooLittle =
    [...inferred.keys()].some(isEmpty) || (style.mark && unprovenFields(source, surveys, style).length > 0);
  return !final && saysTooLittle ? planFrom(valuesOf(source), true, plan.texts, source, reading) : plan;
}

/** Plans from the first rows, which is enough for a clean file. Converting then checks the plan on the rest. */
export async function planFromSample(source: Source, reading: Reading): Promise<Plan> {
  if (source.mixesDialects || source.fields.every(({ type, typed }) => typed || type === 'string')) {
    return planFrom(valuesOf(source), true, new Map(), source, reading);
  }
  // As two columns, since DuckDB sets memory aside for each column of a table.
  const texts = [...source.fields.keys()].filter((at) => !source.fields[at]?.typed);
  const [made] = await reading.db.query<{ Count: bigint }>(
    `CREATE TEMP TABLE first_values AS ${valuesOf(source, SAMPLE_ROWS)(texts)}`,
  );
  const firstValues: FieldValues = (fields) =>
    `FROM first_values WHERE field IN (SELECT unnest(${numbersSql(fields)}))`;
  const isWhole = Number(made?.Count) < SAMPLE_ROWS * texts.length;
  const plan = await planFrom(firstValues, isWhole, new Map(), source, reading);
  await reading.db.query('DROP TABLE first_values');
  return plan;
}

export async function planFromAll(earlier: Plan, source: Source, reading: Reading): Promise<Plan> {
  return earlier.final ? earlier : planFrom(valuesOf(source), true, earlier.texts, source, reading);
}
