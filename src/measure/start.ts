// The steps before measuring: read the suite, prepare what it needs, and take a run folder.
import type { Context } from '../base/context.js';
import { absolute, currentFolder } from '../base/paths.js';
import { checkComparable } from '../compare/runs.js';
import type { StoredRun } from '../compare/types.js';
import { addFormerDigests } from '../dataset/typed/former.js';
import { scrubAndCompressJobs } from '../driver/job/scrub.js';
import { readRun } from '../results/store.js';
import { FORMAT_VERSION, type Method, type Run } from '../results/types.js';
import { expandCells } from '../suite/matrix/cells.js';
import type { Suite } from '../suite/model/types.js';
import { treeDifference, type TreeDifference } from './identical/trees.js';
import { fingerprintOf } from './prepare/fingerprint.js';
import { checkOut, type Checkout } from './prepare/git/git.js';
import { variableChanges } from './prepare/git/variables.js';
import { chooseMethod } from './prepare/method.js';
import { presetFacts } from './prepare/presets.js';
import { environmentRecord, queryRecords } from './prepare/record.js';
import { withSetup, type Setup } from './prepare/setup.js';
import { helperSources } from './prepare/sources.js';
import { chosenSuite, suiteAt } from './prepare/suites.js';
import { otherDataOf, type Request } from './request.js';
import { checkFree, holdingFolder, newFolder } from './run-folder/reserve.js';
import { cannotResume, resumedState } from './run-folder/resume.js';
import { settingDigests } from './run-folder/settings.js';
import { rememberFlags } from './secrets/collect.js';
import { initialState, type RunState } from './state.js';
import { WarningLog } from './warnings.js';

export interface RunOrder {
  args: string[];
  request: Request;
  /** What the run records of how it was asked for, with secrets redacted. */
  recorded: { command: string[]; flags: Record<string, unknown> };
  out?: string;
  /** The partial run in `out`, to finish. */
  partial?: Run;
  /** Refuses, before measuring, if this run's data is not the same. */
  baseline?: Run;
  /** Of the command line, to be kept with the run's own. */
  warnings?: string[];
  /** Called once the run folder exists. */
  onStart: (dir: string, run: Run) => void;
}

/** Its suite has been read, and nothing is installed or started yet. */
export interface BegunRun {
  order: RunOrder;
  suite: Suite;
  startedAt: string;
  log: WarningLog;
}

export interface PreparedRun extends BegunRun {
  /** With --against. */
  older?: { suite: Awaited<ReturnType<typeof suiteAt>>; checkout: Checkout };
  /** With --changed. */
  difference?: TreeDifference;
  fingerprint: string;
  method: Method;
  setup: Setup;
}

/** This process holds its folder. */
export interface StartedRun extends PreparedRun {
  dir: string;
  state: RunState;
}

export async function beginRun(order: RunOrder, context: Context): Promise<BegunRun> {
  const log = new WarningLog(context);
  for (const warning of order.warnings ?? []) log.context.warn(warning);
  rememberFlags(order.request);
  const startedAt = new Date().toISOString();
  return { order, startedAt, log, suite: await chosenSuite(order.args, order.request, log.context) };
}

/** Installs Spark, starts any cluster and prepares the tables, for as long as `work` takes. */
export async function withPreparedRun<T>(
  begun: BegunRun,
  work: (run: PreparedRun) => Promise<T>,
): Promise<T> {
  const { order, suite } = begun;
  const { args, request, partial, baseline } = order;
  const { context } = begun.log;
  const out = order.out && absolute(order.out);
  const fingerprint = await fingerprintOf(suite);
  if (out && !partial) await checkFree(out);
  if (out && partial && partial.resume?.fingerprint !== fingerprint)
    throw cannotResume(out, 'the suite has changed');
  const { method, fromBaseline } = partial
    ? { method: partial.method, fromBaseline: false }
    : chooseMethod(suite, request, expandCells(suite).length, baseline?.method);
  if (fromBaseline)
    context.note("Measuring with the baseline's method and counts, so that timings can be gated.");

  const otherData = otherDataOf(request);
  for (const { id } of suite.queries.filter(
    ({ expect, expectAs }) => expect && !expectAs?.scale && otherData,
  ))
    context.warn(
      `${otherData} gives the suite other data, and ${id} is still held to an expect file that was written for its own.`,
    );

  const { against: ref } = request;
  const checkout = ref === undefined ? undefined : await checkOut(suite.dir, partial?.against?.commit ?? ref);
  try {
    const olderSuite = checkout && (await suiteAt(checkout, args, suite, request, context));
    const older = olderSuite && { suite: olderSuite, checkout };
    // Before the set-up links today's files into the copy.
    const difference = checkout && request.changed ? await treeDifference(checkout) : undefined;
    return await withSetup({ today: suite, older }, method, request, context, (setup) =>
      work({ ...begun, older, difference, fingerprint, method, setup }),
    );
  } finally {
    await checkout?.remove();
  }
}

export async function runWithNoSamples(prepared: PreparedRun): Promise<Run> {
  const { order, suite, startedAt, log, older, fingerprint, method, setup } = prepared;
  const { args, request, recorded, partial } = order;
  return {
    formatVersion: FORMAT_VERSION,
    suite: suite.name,
    title: suite.title,
    note: suite.note,
    status: 'partial',
    startedAt,
    command: [...recorded.command, ...(request.seed === undefined ? ['--seed', String(method.seed)] : [])],
    environment: await environmentRecord(suite, setup, request.conf),
    method,
    presets: await presetFacts(setup.cells.filter(({ against }) => !against)),
    datasets: setup.facts,
    queries: await queryRecords(suite, suite.dir),
    helperSources: await helperSources(suite),
    cells: setup.records.today,
    against: older && {
      ref: request.against ?? '',
      commit: older.checkout.commit,
      cells: setup.records.older,
      presets: await presetFacts(setup.cells.filter(({ against }) => against)),
      queries: await queryRecords(older.suite, await older.checkout.pathOf(suite.dir)),
      tableChanges: older.suite.tableChanges,
      variableChanges: await variableChanges(older.checkout),
      differing: prepared.difference?.paths.map(({ path }) => path),
    },
    applications: [],
    warnings: [...log.all],
    typedWarnings: [],
    resume: {
      cwd: currentFolder(),
      fingerprint,
      args,
      flags: recorded.flags,
      settings: await settingDigests(setup.sparks, partial?.startedAt ?? startedAt),
    },
  };
}

/** The run folder is whole however `work` ends. */
export async function inRunFolder(
  prepared: PreparedRun,
  work: (run: StartedRun) => Promise<void>,
): Promise<StoredRun> {
  const { order, suite, startedAt, log, setup } = prepared;
  const { out, partial, baseline } = order;
  const fresh = await runWithNoSamples(prepared);
  for (const other of [baseline, partial])
    if (other) await addFormerDigests(other.datasets, fresh.datasets, log.context);
  if (baseline) checkComparable(baseline, fresh);

  const dir = out ? absolute(out) : await newFolder(suite.name, startedAt);
  return holdingFolder(dir, log.context, async () => {
    // Both again, now that no other command can be writing here.
    if (!partial) await checkFree(dir);
    else await scrubAndCompressJobs(dir);
    const state = partial
      ? resumedState(dir, await readRun(dir), fresh, setup.cells, suite.dir)
      : initialState(fresh, setup.cells, suite.dir);
    order.onStart(dir, state.run);
    await work({ ...prepared, dir, state });
    return { dir, run: await readRun(dir) };
  });
}
