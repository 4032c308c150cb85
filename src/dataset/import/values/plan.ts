import { groupBy } from '../../../base/lists.js';
import { convert, kindOf, type Conversion, type Style } from './conversion.js';
import { inferTypes, type Inferred } from './infer.js';
import { WIDE_COLUMNS, type Reading, type Source } from '../source.js';
import { ambiguityError, chooseStyle, unprovenFields } from './style.js';
import { surveyFields, type Survey } from './survey.js';

const SAMPLE_ROWS = 4096;

/** How a source's fields become columns. */
export interface Plan {
  conversions: Conversion[];
  style: Style;
  warnings: string[];
  /** No other row could change it, so a value that fails it is at fault. Otherwise the plan may be. */
  final: boolean;
  /** Fields that hold text, whatever the other rows hold. */
  texts: Map<number, Inferred>;
}

function inGroups<T>(fields: T[]): T[][] {
  return [...groupBy([...fields.keys()], (at) => Math.floor(at / WIDE_COLUMNS)).values()].map((group) =>
    group.map((at) => fields[at] as T),
  );
}

async function planFrom(
  rows: string,
  final: boolean,
  texts: Plan['texts'],
  source: Source,
  reading: Reading,
): Promise<Plan> {
  const open = [...source.fields.entries()].filter(
    ([at, { type, typed }]) => !typed && !texts.has(at) && (type === undefined || kindOf(type) !== 'other'),
  );
  const surveys = new Map<number, Survey>();
  for (const group of inGroups(open)) {
    for (const [at, survey] of await surveyFields(reading.db, rows, new Map(group))) surveys.set(at, survey);
  }
  const { style, ambiguity } = chooseStyle(source, surveys, reading);
  if (ambiguity && final) throw await ambiguityError(source, ambiguity);
  if (ambiguity) return planFrom(source.rows(false), true, texts, source, reading);

  const inferred = new Map(texts);
  for (const group of inGroups([...surveys])) {
    for (const [at, type] of await inferTypes(source, rows, new Map(group), style, reading))
      inferred.set(at, type);
  }
  const isEmpty = (at: number): boolean => surveys.get(at)?.present === 0;
  const plan: Plan = {
    conversions: source.fields.map((field, at) =>
      convert(field, at, field.type ?? inferred.get(at)?.type ?? 'string', style, source.mayHoldNul),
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
  return !final && saysTooLittle ? planFrom(source.rows(false), true, plan.texts, source, reading) : plan;
}

/** Plans from the first rows, which is enough for a clean file. Converting then checks the plan on the rest. */
export async function planFromSample(source: Source, reading: Reading): Promise<Plan> {
  if (source.mixesDialects || source.fields.every(({ type, typed }) => typed || type === 'string')) {
    return planFrom(source.rows(false), true, new Map(), source, reading);
  }
  const [made] = await reading.db.query<{ Count: bigint }>(
    `CREATE TEMP TABLE first_rows AS FROM (${source.rows(false)}) LIMIT ${SAMPLE_ROWS}`,
  );
  const plan = await planFrom(
    'FROM first_rows',
    Number(made?.Count) < SAMPLE_ROWS,
    new Map(),
    source,
    reading,
  );
  await reading.db.query('DROP TABLE first_rows');
  return plan;
}

export async function planFromAll(earlier: Plan, source: Source, reading: Reading): Promise<Plan> {
  return earlier.final ? earlier : planFrom(source.rows(false), true, earlier.texts, source, reading);
}
