import { convert, kindOf, type Conversion, type Style } from './conversion.js';
import { inferTypes, type Inferred } from './infer.js';
import type { Reading, Source } from '../source.js';
import { ambiguityError, chooseStyle } from './style.js';
import { surveyFields } from './survey.js';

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
  const surveys = await surveyFields(reading.db, rows, new Map(open));
  const { style, ambiguity } = chooseStyle(source, surveys, reading);
  if (ambiguity && final) throw await ambiguityError(source, ambiguity);
  if (ambiguity) return planFrom(source.rows(false), true, texts, source, reading);

  const inferred = new Map([...texts, ...(await inferTypes(source, rows, surveys, style, reading))]);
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
  // The first rows say nothing of the type of a column that is empty in all of them.
  return !final && [...inferred.keys()].some(isEmpty) ? planFromAll(plan, source, reading) : plan;
}

/** Plans from the first rows, which is enough for a clean file. Converting then checks the plan on the rest. */
export async function planFromSample(source: Source, reading: Reading): Promise<Plan> {
  if (source.fields.every(({ type, typed }) => typed || type === 'string')) {
    return planFrom(source.rows(false), true, new Map(), source, reading);
  }
  const [made] = await reading.db.query<{ Count: bigint }>(
    `CREATE TEMP TABLE first_rows AS FROM (${source.rows(false)}) LIMIT ${SAMPLE_ROWS}`,
  );
  return planFrom('FROM first_rows', Number(made?.Count) < SAMPLE_ROWS, new Map(), source, reading);
}

export async function planFromAll(earlier: Plan, source: Source, reading: Reading): Promise<Plan> {
  return earlier.final ? earlier : planFrom(source.rows(false), true, earlier.texts, source, reading);
}
