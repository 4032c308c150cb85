// What the studies claimed, as ratios between cells of the runs that scripts/studies makes.
import type { Time } from '../../src/report/figures/time.js';

export interface Claim {
  run: string;
  time: Time;
  /** A query, and the labels of a cell and of the cell that it is divided by. */
  ratios: [query: string, cell: string, over: string][];
}

const each = (queries: string[], cell: string, over: string): Claim['ratios'] =>
  queries.map((query) => [query, cell, over]);

const overBroadcast = (query: string, axis: string, hints: string[]): Claim['ratios'] =>
  hints.map((hint) => [query, `sql ${axis}=${hint}`, `sql ${axis}=broadcast`]);

const CSV_OVER_PARQUET = each(['q3', 'q4', 'q5'], 'sql-csv', 'sql-parquet');
const HINTS = ['merge', 'shuffle_hash', 'shuffle_replicate_nl'];
const BROADCASTS: Claim['ratios'] = [
  ['optimizer', 'broadcast-off', 'broadcast-on'],
  ['first-100', 'rdd-repartition', 'rdd-broadcast'],
];

export const CLAIMS: Claim[] = [
  { run: 'part1-once', time: 'query', ratios: CSV_OVER_PARQUET },
  {
    run: 'movies-q1-q2',
    time: 'total',
    ratios: [
      ...each(['q1', 'q2'], 'rdd', 'sql-csv-inferred'),
      ['q1', 'rdd', 'sql-parquet'],
      ['q1', 'rdd', 'sql-self-join'],
      ...each(['q1', 'q2'], 'sql-parquet', 'sql-csv-inferred'),
    ],
  },
  {
    run: 'movies-q3-q5',
    time: 'total',
    ratios: [
      ...each(['q3', 'q4', 'q5'], 'rdd-join', 'sql-csv-inferred'),
      ...each(['q4', 'q5'], 'rdd-join', 'sql-parquet'),
      ['q4', 'rdd-join', 'sql-udf'],
      ['q5', 'rdd-join', 'sql-self-join'],
      ...each(['q3', 'q4', 'q5'], 'sql-parquet', 'sql-csv-inferred'),
    ],
  },
  { run: 'movies-joins', time: 'total', ratios: BROADCASTS },
  { run: 'movies-joins', time: 'query', ratios: BROADCASTS },
  {
    run: 'crime',
    time: 'total',
    ratios: [
      ...each(['q1', 'q2'], 'dataframe-inferred', 'sql-inferred'),
      ['q2', 'rdd', 'dataframe-inferred'],
      ['q2', 'rdd', 'sql-inferred'],
    ],
  },
  {
    run: 'crime-joins',
    time: 'total',
    ratios: [
      ...overBroadcast('q3-crimes-geocoding', 'hint.places', HINTS),
      ...overBroadcast('q4-responsible-firearms', 'hint.stations', HINTS),
    ],
  },
  {
    run: 'executors',
    time: 'total',
    ratios: [
      ['q3', 'sql executors=3', 'sql executors=2'],
      ['q3', 'sql executors=4', 'sql executors=2'],
    ],
  },
];
