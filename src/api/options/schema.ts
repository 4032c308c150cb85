// The options of the commands that a program can also call.
import type { Price } from '../../eventlog/cost.js';
import { SINKS } from '../../suite/model/types.js';
import type { Schema, Settings } from './flags.js';
import {
  amount,
  choice,
  kind,
  lists,
  names,
  pairs,
  repeated,
  share,
  text,
  time,
  toggle,
  whole,
} from './kinds.js';
import { counterThreshold } from './values.js';

const MOST_REPEATS = 1000;

export const VARIABLES = { var: pairs('<name=value>', 'fill ${name} in SQL (repeatable)') };

export const PARAMS = { param: pairs('<name=value>', 'set a parameter (repeatable)') };

export const TABLE_KEYS = {
  tableKey: pairs(
    '<name.key=value>',
    "set one of a table's keys, as in orders.dateFormat=dd/MM/yyyy (repeatable)",
  ),
};

/** Where a suite's tables come from. */
export const DATA = {
  scale: {
    ...amount('<n>', 'size of generated data, where 1 is full size (default: 0.1)'),
    conflicts: ['data'],
  },
  data: text('<dir>', "read the suite's files from this folder"),
  table: pairs(
    '<name=path>',
    'read a table from this file, folder, glob or URI, or from catalog:NAME (repeatable)',
  ),
  ...TABLE_KEYS,
  skipBadRows: toggle('skip and count broken rows, instead of stopping'),
};

const DATANODE = {
  datanode: text('<host[:port]>', 'reach DataNodes at this address, whatever they call themselves'),
};

/** Which HDFS to use. */
export const STORAGE = {
  cluster: { ...toggle('use the cluster that `bench cluster up` manages'), conflicts: ['master', 'hdfs'] },
  hdfs: text('<url>', 'a WebHDFS folder, such as http://namenode:9870/user/me/bench'),
  ...DATANODE,
};

export const PRICES = {
  priceCoreHour: amount('<amount>', 'what a core costs for an hour, to show a price'),
  priceGibHour: amount('<amount>', 'what a GiB of memory costs for an hour'),
};

export const EVENT_LOG = { ...DATANODE, ...PRICES };

const QUERIES = {
  query: names('<id,...>', 'only these queries, such as q2, q5-q9 or "q1*"'),
  variant: names('<id,...>', 'only these variants'),
  all: toggle('also the variants marked optional'),
  ...PARAMS,
  ...VARIABLES,
  conf: pairs('<key=value>', 'a Spark setting for every cell (repeatable)'),
  sink: choice('<sink>', 'discard suits a large answer, and a format times writing it', SINKS),
};

const ANSWERS = {
  ordered: toggle('answers must also agree in the order of their rows'),
  orderedBy: names('<column,...>', 'the same, but rows that tie on these may come in any order'),
  unordered: {
    ...toggle('compare no order, even where the variants sort'),
    conflicts: ['ordered', 'orderedBy'],
  },
  key: names('<column,...>', 'columns that tell rows apart, by which a mismatch counts its changes'),
  tiesAtLimit: toggle('with --ordered-by: a LIMIT may keep any of the rows that tie with its last'),
  ignore: names('<column,...>', 'columns to compute but not compare, such as a load time'),
};

const TIMEOUT_AND_SEED = {
  timeout: time('<time>', 'the limit of each execution (default: 10m)'),
  seed: whole(0, 2 ** 32 - 1)('<n>', 'for the shuffled order (default: random)'),
};

const PLACE = {
  master: text('<url>', 'your own cluster: yarn, spark://host:7077, ... (default: local[*])'),
  ...STORAGE,
  spark: text('<version>', 'install and use this Spark, such as 3.5 or 4.0.1'),
  preset: text('<name>', "comet, or one of the suite's presets, for every cell"),
};

const OUTPUT = {
  out: { ...text('<dir>', 'the run folder (default: output/<suite>/<time>)'), conflicts: ['resume'] },
  resume: text('<dir>', 'finish a partial run, with its own settings'),
  json: toggle('print the results as JSON'),
};

export const GATE = {
  gate: toggle('exit 1 on a regression, a changed answer, or a cell that stopped working'),
  threshold: share('<percent>', 'the least slowdown that is a regression (default: 10%)'),
  totalThreshold: share('<percent>', "the same for the suite's total (default: --threshold)"),
  gateCounters: {
    ...toggle('gate, also on more bytes or records read, bytes shuffled or tasks'),
    implies: { gate: true },
  },
  counterThreshold: kind<string, number>(counterThreshold)(
    '<percent>',
    'the least growth of a counter that fails (default: 10%)',
  ),
  baselineTimings: {
    ...toggle('gate only answers and counters on a stored baseline'),
    negated: true as const,
  },
  markdown: text('<file>', 'write the results, or the comparison, as Markdown'),
  junit: text('<file>', 'write the comparison as JUnit XML'),
};

export const RUN_GROUPS = {
  'What to measure:': {
    ...QUERIES,
    vary: lists('--vary')(
      '<axis=v1,v2>',
      'spark.*, executors, format, sink, scale, spark, preset, hint.<table>, layout.<table> or param.<name>',
    ),
  },
  'Answers:': {
    reference: text('<variant>', 'the variant whose answer is right, and against which ratios are given'),
    ...ANSWERS,
  },
  'Data:': {
    ...DATA,
    allowWrite: repeated(
      '<place>',
      'let the code really write to a path, a URI, a table or a format such as jdbc (repeatable)',
    ),
  },
  'Method:': {
    trials: whole(1, MOST_REPEATS)(
      '<n>',
      'fixed counts: repetitions in fresh Spark applications (default: adaptive, or 3 beside another count)',
    ),
    warmups: whole(0, MOST_REPEATS)(
      '<n>',
      'fixed counts: untimed passes in each trial (2 beside another count)',
    ),
    samples: whole(1, MOST_REPEATS)(
      '<n>',
      'fixed counts: timed passes in each trial (2 beside another count)',
    ),
    cold: { ...toggle('a spark-submit for every sample, with no warm-up'), conflicts: ['smoke'] },
    smoke: { ...toggle('run each cell once, to check its answer'), conflicts: ['precision'] },
    watch: toggle('keep Spark warm, and check and measure again whatever you save, until Ctrl-C'),
    ...TIMEOUT_AND_SEED,
    precision: share('<percent>', 'add trials until every interval is within this, such as 5%'),
    maxTime: time(
      '<time>',
      'how long an adaptive run or --precision may measure (default: a limit that follows the suite, at most 30m)',
    ),
  },
  'Where Spark runs:': PLACE,
  'Comparing:': {
    baseline: text('<run>', 'compare with this stored run'),
    against: text('<git-ref>', "also measure the suite's files at this commit, and compare"),
    changed: toggle('with --against: time only the cells that may differ between the two'),
    ...GATE,
  },
  'Output:': OUTPUT,
};

export const TUNE_GROUPS = {
  'Search:': {
    knob: lists('--knob')(
      '<key=v1,v2>',
      'a spark.* setting or executors, with values to try (repeatable; default: chosen from a first run)',
    ),
    goal: choice('<goal>', 'what to minimise (default: time)', ['time', 'cost']),
    maxTime: time('<time>', 'for the search and the proof together (default: 10m)'),
    ...TIMEOUT_AND_SEED,
  },
  'What to tune:': QUERIES,
  'Answers:': ANSWERS,
  'Data:': DATA,
  'Where Spark runs:': PLACE,
  'Output:': OUTPUT,
};

/** The options of all the groups, as one type. */
type Ungrouped<Groups> = { [Heading in keyof Groups]: (one: Groups[Heading]) => void }[keyof Groups] extends (
  all: infer All,
) => void
  ? { [Name in keyof All]: All[Name] }
  : never;

function ungrouped<Groups extends Record<string, Schema>>(groups: Groups): Ungrouped<Groups> {
  return Object.assign({}, ...Object.values(groups)) as Ungrouped<Groups>;
}

export const RUN = ungrouped(RUN_GROUPS);
export const TUNE = ungrouped(TUNE_GROUPS);

export type RunSettings = Settings<typeof RUN>;
export type TuneSettings = Settings<typeof TUNE>;
export type GateSettings = Settings<typeof GATE>;
export type EventLogSettings = Settings<typeof EVENT_LOG>;

export function priceOf(settings: Settings<typeof PRICES>): Price {
  return { coreHour: settings.priceCoreHour, gibHour: settings.priceGibHour };
}
