// The advice of a tuning run, in words that every format uses.
import { listSome, sum } from '../../base/lists.js';
import { shellQuote } from '../../base/process.js';
import { formatDuration, plural } from '../../base/units.js';
import { hasWinner, sumOf, tunedParts } from '../../compare/tuning.js';
import { cellLabel, SETTINGS_AXIS, tablesIn, wasCancelled, withoutAxis } from '../../results/cells.js';
import type { Cell, Run, Search, Tuning } from '../../results/types.js';
import { intervalOf } from '../../stats/estimate.js';
import { LEAST_TRIALS, verdictOf } from '../../stats/verdict.js';
import { code, list, paragraphs, heading, table, type Blocks } from '../document.js';
import { formatChange, formatInterval, formatNumber, formatSeconds, present } from '../format.js';
import { syntheticNote, trialsMeasured } from '../notes.js';
import { configText } from '../sections.js';
import { known, tableOf, type TextTable } from './table.js';

export const ADVICE_FILE = 'spark-defaults.conf';

const isRejected = ({ rejected, search }: Tuning): boolean => rejected.length > search.rejected.length;

/** More time would let it judge the search's winner. */
export function lacksTrials(run: Run): boolean {
  const { tuning } = run;
  return (
    tuning !== undefined &&
    hasWinner(tuning.search) &&
    !isRejected(tuning) &&
    trialsMeasured(run) < LEAST_TRIALS
  );
}

/** As Spark takes them. */
function sparkSettings({ environment, tuning }: Run): [key: string, value: string][] {
  return Object.entries(tuning?.conf ?? {}).flatMap(([key, value]): [string, string][] => {
    if (key !== 'executors') return [[key, value]];
    const cores = Number({ ...environment.conf, ...environment.benchConf }['spark.executor.cores']) || 1;
    const count: [string, string] = environment.master.startsWith('spark:')
      ? ['spark.cores.max', String(cores * Number(value))]
      : ['spark.executor.instances', value];
    return [count, ['spark.dynamicAllocation.enabled', 'false']];
  });
}

function limitsOf(run: Run): string {
  const { spark, master, cores, localCores } = run.environment;
  const rows = sum(tablesIn(run).map((table) => table.rows ?? 0));
  const isHere = master.startsWith('local') || localCores;
  const where = isHere ? `${master} with ${plural(localCores ?? cores, 'core')}` : master;
  const scope = `This holds for these queries, this size of data${rows > 0 ? ` (${plural(rows, 'row')})` : ''}, and Spark ${spark} on ${where}. Tune again when one of them changes.`;
  return present(scope, syntheticNote(run), run.note).join(' ');
}

function gainOf({ ratio = 1, high = ratio, sumRatio, goal, isBound }: Tuning): string {
  const gain = isBound ? `at least ${Math.floor(100 * (1 - high))}%` : `${Math.round(100 * (1 - ratio))}%`;
  if (sumRatio === undefined) return `${gain} less ${goal}`;
  return `${gain} less ${goal} in the typical query, and about ${Math.round(100 * (1 - sumRatio))}% less in all${isBound ? ' or better' : ''}`;
}

export function adviceHeadline(run: Run, tuning: Tuning): string {
  const { conf, search, verdict, goal } = tuning;
  const count = Object.keys(conf).length;
  if (count > 0) return `Change ${plural(count, 'setting')}, for ${gainOf(tuning)}.`;
  if (Object.keys(search.knobs).length === 0) return 'Keep your settings: there was no other value to try.';
  if (search.tried === 0) return 'Keep your settings for now: --max-time left no time to try any others.';
  if (!hasWinner(tuning.search))
    return `Keep your settings: the search found none better${search.ranOutOfTime ? ' in the time that it had' : ''}.`;
  if (isRejected(tuning)) return "Keep your settings: the search's winner was rejected in the fresh trials.";
  if (run.status === 'partial') return 'Keep your settings for now: the proof is not finished.';
  if (lacksTrials(run)) return "Keep your settings for now: there was no time to prove the search's winner.";
  if (verdict === 'faster')
    return `Keep your settings: the search's winner helps the typical query, but adds to the ${goal} of all together.`;
  return "Keep your settings: fresh trials did not confirm the search's winner.";
}

function cutShortNote({ farBehind }: Search): string {
  const [names, cells] = [Object.keys(farBehind), Object.values(farBehind)];
  const total = (key: 'seconds' | 'limitSeconds'): string => formatSeconds(sum(cells.map((one) => one[key])));
  const where = names.length > 1 ? `In ${listSome(names, 4)}, the` : 'The';
  return `${where} present settings took ${total('seconds')} in the search. There was no time to wait for that in each trial, so they had ${total('limitSeconds')}, which counts for less since they were not warm.`;
}

function proofOf(run: Run, tuning: Tuning): string[] {
  if (!hasWinner(tuning.search)) return [];
  const { ratio, high = ratio, goal, conf, search, isBound } = tuning;
  const parts = tunedParts(run);
  const interval = isBound ? '' : formatInterval(tuning);
  const losers = parts.filter((part) => part.ratio.value > 1).sort((a, b) => b.ratio.value - a.ratio.value);
  const names = losers.map(({ next, ratio: own }) => {
    const config = withoutAxis(next.config, SETTINGS_AXIS);
    const isSole = parts.filter((part) => part.next.query === next.query).length === 1;
    const range = formatInterval(intervalOf(own), formatChange);
    const figures = present(
      formatChange(own.value),
      range,
      verdictOf(own) !== 'slower' && 'perhaps by chance',
    );
    return `${next.query}${isSole ? '' : ` ${cellLabel({ ...next, config })}`} (${figures.join(', ')})`;
  });
  const figure = isBound ? `at most ${formatNumber(high ?? NaN)}x` : `${formatNumber(ratio ?? NaN)}x`;
  return present(
    Object.keys(conf).length === 0 && `The search's winner was ${configText(search.candidate)}.`,
    ratio !== undefined &&
      `In ${plural(trialsMeasured(run), 'fresh trial')} its ${goal} was ${figure} that of the present settings${interval && ` (95% interval ${interval})`}${parts.length > 1 ? `, as the geometric mean of ${parts.length} ratios` : ''}, with the same answers.`,
    ratio !== undefined &&
      `It took ${formatSeconds(sumOf(parts, 'next'))}${parts.length > 1 ? ' in all' : ''}, against ${isBound ? 'at least ' : ''}${formatSeconds(sumOf(parts, 'base'))}.`,
    ratio !== undefined &&
      search.rate !== 1 &&
      `Each second of it costs ${formatNumber(search.rate)}x as much.`,
    isBound && cutShortNote(search),
    parts.length > 1 &&
      (names.length > 0 ? `These took longer: ${listSome(names, 12)}.` : 'No query took longer.'),
    lacksTrials(run) &&
      run.status === 'complete' &&
      `A verdict needs ${LEAST_TRIALS} trials of about ${formatDuration(Math.ceil(search.trialSeconds))} each. Go on with --resume and a larger --max-time.`,
  );
}

function settingsTable({ conf, search }: Tuning): TextTable {
  const advised = search.settings.filter(({ key }) => key in conf);
  const reasons = advised.map(({ reason }) => (reason ? [reason] : []));
  const settings = tableOf(advised, [
    ['Setting', ({ key }) => key],
    ['Now', ({ present }) => present ?? 'default'],
    ['Advice', ({ value }) => value],
    [
      'Without it',
      (one) => (one.isVital ? 'far behind' : known(one.without, formatChange) || 'not raced'),
      'number',
    ],
  ]);
  return reasons.flat().length > 0 ? { ...settings, details: { name: 'With it', rows: reasons } } : settings;
}

function searchNote({ cells }: Run, { search }: Tuning): string {
  const { knobs, tried, skipped, cancelled, raced, executions, seconds, ranOutOfTime } = search;
  const executed = ({ samples, warmups = [], cancelled }: Cell): number =>
    samples.length + warmups.length + (cancelled?.trials.length ?? 0);
  const all = cells.filter(({ config }) => config[SETTINGS_AXIS] === 'present').length;
  const untried = Object.entries(search.untried).map(([key, values]) => `${key}=${values.join()}`);
  const ends = present(
    skipped > 0 && `${skipped} did the same work as another`,
    cancelled > 0 && `${cancelled} fell far behind`,
  );
  return present(
    `The search tried ${plural(tried, 'candidate')} on ${plural(Object.keys(knobs).length, 'knob')} in ${formatDuration(Math.round(seconds))}${ends.length > 0 ? `, of which ${ends.join(' and ')}` : ''}.`,
    raced.length < all && `It raced ${raced.length} of the ${all} cells: ${listSome(raced, 8)}.`,
    `It made ${plural(executions, 'execution')}, and the fresh trials ${sum(cells.map(executed))}.`,
    untried.length > 0 && `It did not try ${listSome(untried, 8)}.`,
    ranOutOfTime &&
      'It had to leave time for a proof, so a new run with a larger --max-time would search further.',
  ).join(' ');
}

/** `lead` goes before the headline. */
export function adviceContent(run: Run, lead = ''): Blocks {
  const { tuning } = run;
  if (!tuning) return undefined;
  const flags = sparkSettings(run).map(([key, value]) => `--conf ${shellQuote(`${key}=${value}`)}`);
  const failures = run.cells.flatMap((cell) =>
    cell.problem && cell.config[SETTINGS_AXIS] === 'present' && !wasCancelled(cell)
      ? `${cell.query}, with the present settings: ${cell.problem.message}`
      : [],
  );
  const rejected = tuning.rejected.map(({ conf, reason }) => `${configText(conf)}: ${reason}`);
  return [
    paragraphs(lead + adviceHeadline(run, tuning), 'headline'),
    paragraphs(proofOf(run, tuning).join(' ')),
    list(failures.map((text) => ({ text, tone: 'bad' }))),
    table(settingsTable(tuning)),
    code(flags.join(' '), { language: 'sh' }),
    heading('Rejected', list(rejected.map((text) => ({ text, tone: 'warn' })))),
    flags.length > 0 && paragraphs('"Without it" is from the search, and is only a rough share.', 'note'),
    paragraphs([searchNote(run, tuning), limitsOf(run)], 'note'),
  ];
}

/** In the form of Java's properties, which Spark reads. */
export function adviceFile(run: Run): string {
  const { tuning } = run;
  const comments = tuning ? [adviceHeadline(run, tuning), ...proofOf(run, tuning), limitsOf(run)] : [];
  const escape = (text: string): string =>
    text.replace(/[\\\n\r]|^ /g, (char) => `\\${{ '\n': 'n', '\r': 'r' }[char] ?? char}`);
  return [
    ...comments.map((line) => `# ${line.replace(/[\r\n]+/g, ' ')}\n`),
    ...sparkSettings(run).map(
      ([key, value]) =>
        `${escape(key).replace(/[ =:]/g, '\\$&')} ${escape(value).replace(/^[=:]/, '\\$&')}\n`,
    ),
  ].join('');
}
