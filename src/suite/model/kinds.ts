import type { Variant } from './types.js';

/** What a suite must know of a kind of variant. */
interface Kind {
  /** The names that its file may have. */
  file: RegExp;
  /** How its source is scanned for tables and parameters. Absent if bench hands it neither. */
  language?: 'sql' | 'python';
  /** Spark plans it, so it can take hints. */
  hasPlan: boolean;
  readsOnlyCsv: boolean;
  /** The keys of a variant that only some kinds can use. */
  keys: string[];
}

const PLANNED = { hasPlan: true, readsOnlyCsv: false, keys: ['format', 'inferSchema', 'join'] };

export const KINDS: Record<Variant['kind'], Kind> = {
  sql: { file: /(?<!\.py|\.jar)$/i, language: 'sql', ...PLANNED },
  dataframe: { file: /\.py$/, language: 'python', ...PLANNED, keys: [...PLANNED.keys, 'function'] },
  rdd: {
    file: /\.py$/,
    language: 'python',
    hasPlan: false,
    readsOnlyCsv: true,
    keys: ['format', 'function'],
  },
  submit: { file: /\.(py|jar)$/, hasPlan: false, readsOnlyCsv: false, keys: ['args', 'class', 'format'] },
};

export const VARIANT_KINDS = Object.keys(KINDS) as Variant['kind'][];
