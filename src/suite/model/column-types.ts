export const COLUMN_TYPES = [
  'string',
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'date',
  'timestamp',
];

const SYNONYMS = new Map(
  Object.entries({
    text: 'string',
    varchar: 'string',
    bool: 'boolean',
    byte: 'tinyint',
    short: 'smallint',
    integer: 'int',
    long: 'bigint',
    real: 'float',
    datetime: 'timestamp',
  }),
);

/** The one spelling of a column's type that the rest of bench sees; undefined if it is no such type. */
export function columnType(written: string): string | undefined {
  const type = written.toLowerCase().replaceAll(' ', '');
  const decimal = /^(?:decimal|numeric)\((\d+)(?:,(\d+))?\)$/.exec(type);
  if (!decimal) return COLUMN_TYPES.includes(type) ? type : SYNONYMS.get(type);
  const [precision, scale] = [Number(decimal[1]), Number(decimal[2] ?? 0)];
  return precision >= 1 && precision <= 38 && scale <= precision
    ? `decimal(${precision},${scale})`
    : undefined;
}
