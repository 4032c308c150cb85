import type { Context } from '../base/context.js';
import { absolute, currentFolder, displayPath } from '../base/paths.js';
import { checkComparable } from '../compare/runs.js';
import { DEFAULT_THRESHOLD } from '../compare/types.js';
import { addFormerDigests } from '../dataset/typed/former.js';
import { forgetPrepared } from '../dataset/prepare.js';
import { filesOf } from '../driver/folder.js';
import { scrubJobsOf } from '../driver/job/scrub.js';
import type { RunDriver } from '../driver/types.js';
import { readRun } from '../results/store.js';
import { FORMAT_VERSION, type Method, type Run } from '../results/types.js';
import { expandCells } from '../suite/matrix/cells.js';
import type { Suite } from '../suite/model/types.js';
import { checkAnswers, concludeAnswers } from './check/answers.js';
import { checkFree, holdingFolder, newFolder } from './run-folder/reserve.js';
import { Journal } from './journal.js';
import { unrecordedEvents } from './run-folder/recover.js';
import { cannotResume, checkImports, resumedState } from './run-folder/resume.js';
import { saverOf } from './run-folder/save.js';
import { settingDigests } from './run-folder/settings.js';
import { measure, TableChanged } from './loop.js';
import { adaptivePolicy } from './policy/adaptive/policy.js';
import { fixedPolicy } from './policy/fixed.js';
import { byRuntime } from './policy/steps.js';
import type { Policy } from './policy/types.js';
import { fingerprintOf } from './prepare/fingerprint.js';
import { checkOut } from './prepare/git/git.js';
import { applicationsThatFit } from './prepare/memory.js';
import { chooseMethod } from './prepare/method.js';
import { presetFacts } from './prepare/presets.js';
import { environmentRecord, queryRecords } from './prepare/record.js';
import { withSetup, type Setup } from './prepare/setup.js';
import { helperSources } from './prepare/sources.js';
import { chosenSuite, inputsOf, suiteAt } from './prepare/suites.js';
import { otherDataOf, type Request } from './request.js';
import { rememberFlags } from './secrets/collect.js';
import { initialState, type ReadyCell, type RunState } from './state.js';
import { WarningLog } from './warnings.js';

const DEFAULT_MAX_SECONDS = 1800;

export interface Order {
  args: string[];
  request: Request;
  /** What the run records of how it was asked for, with secrets redacted. */
  recorded: { command: string[]; flags: Record<string, unknown> };
  out?: string;
  /** The partial run in `out`, to finish. */
  partial?: Run;
  /** Refuses, before measuring, if this run's data is not the same. */
  baseline?: Run;
  /** Decides in place of the policy that the run's method names. */
  policy?: Policy;
  /** Of the command line, to be kept with the run's own. */
  warnings?: string[];
  /** Called with the files that the run will read, before anything is installed or started. */
  onInputs?: (files: string[]) => Promise<void>;
  /** Called once the run folder exists. */
  onStart: (dir: string, run: Run) => void;
  /** For a command that prepares as `bench run` does, and measures in its own way. */
  adapt?: {
    suite: (suite: Suite) => Suite;
    setup: (setup: Setup) => Setup;
    measure: (dir: string, state: RunState, setup: Setup, log: WarningLog) => Promise<void>;
  };
}

async function policyOf({ adaptive }: Method, request: Request, cells: ReadyCell[]): Promise<Policy> {
  const maxSeconds = request.maxTime ?? DEFAULT_MAX_SECONDS;
  if (!adaptive) return fixedPolicy(maxSeconds);
  return adaptivePolicy({
    maxSeconds,
    given: request.maxTime !== undefined,
    threshold: request.threshold ?? DEFAULT_THRESHOLD,
    totalThreshold: request.totalThreshold,
    together: await applicationsThatFit(byRuntime(cells).flatMap(([cell]) => cell?.runtime ?? [])),
  });
}

export function driverOf(dir: string, { method, startedAt }: Run, { driver, datasets }: Setup): RunDriver {
  const { timeoutSeconds, mode, seed } = method;
  return driver.forRun({
    runDir: dir,
    runId: `${startedAt} ${seed}`,
    datasets,
    timeoutSeconds,
    cold: mode === 'cold',
    smoke: mode === 'smoke',
  });
}

export async function measureIn(
  dir: string,
  state: RunState,
  setup: Setup,
  order: Order,
  log: WarningLog,
): Promise<void> {
  const { method } = state.run;
  const { context } = log;
  const journal = new Journal(state, (_, warnings) => warnings.forEach((warning) => log.say(warning)));
  for (const event of await unrecordedEvents(dir, state.run)) journal.add(event);
  await checkImports(dir, journal.state);
  log.onWarning = (warning) => journal.add({ type: 'warned', warning });
  const driver = driverOf(dir, state.run, setup);
  const otherData = otherDataOf(order.request);
  const checking = { dir, journal, driver, expected: setup.expected, otherData, context };
  await measure({
    journal,
    driver,
    policy: order.policy ?? (await policyOf(method, order.request, setup.cells)),
    check: () => checkAnswers(checking),
    conclude: () => concludeAnswers(checking),
    save: saverOf(dir),
    logOf: (application) => displayPath(filesOf(dir, application).logFile),
    now: () => performance.now() / 1000,
    context,
  }).catch(async (error: unknown) => {
    if (error instanceof TableChanged)
      await forgetPrepared(setup.datasets[error.dataset]?.[error.table], setup.target.storage);
    throw error;
  });
}

/** All of `bench run` that measures. The run folder is whole however this ends. */
export async function measureSuite(order: Order, given: Context): Promise<{ dir: string; run: Run }> {
  const log = new WarningLog(given);
  const { context } = log;
  for (const warning of order.warnings ?? []) context.warn(warning);
  const { args, request, recorded, partial, baseline } = order;
  rememberFlags(request);
  const startedAt = new Date().toISOString();
  const out = order.out && absolute(order.out);
  const chosen = await chosenSuite(args, request, context);
  const suite = order.adapt?.suite(chosen) ?? chosen;
  const fingerprint = await fingerprintOf(suite);
  if (out && !partial) await checkFree(out);
  if (out && partial && partial.resume?.fingerprint !== fingerprint)
    throw cannotResume(out, 'the suite has changed');
  const { method, fromBaseline } = partial
    ? { method: partial.method, fromBaseline: false }
    : chooseMethod(suite, request, expandCells(suite).length, baseline?.method);
  if (fromBaseline)
    context.note("Measuring with the baseline's method and counts, so that timings can be gated.");

  await order.onInputs?.(await inputsOf(suite, request));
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
    const older = checkout && (await suiteAt(checkout, args, suite, request, context));
    return await withSetup(
      { today: suite, older: older && { suite: older, checkout } },
      method,
      request,
      context,
      async (prepared) => {
        const setup = order.adapt?.setup(prepared) ?? prepared;
        const fresh: Run = {
          formatVersion: FORMAT_VERSION,
          suite: suite.name,
          title: suite.title,
          note: suite.note,
          status: 'partial',
          startedAt,
          command: [
            ...recorded.command,
            ...(request.seed === undefined ? ['--seed', String(method.seed)] : []),
          ],
          environment: await environmentRecord(suite, setup, request.conf),
          method,
          presets: await presetFacts(setup.cells.filter(({ against }) => !against)),
          datasets: setup.facts,
          queries: await queryRecords(suite, suite.dir),
          helperSources: await helperSources(suite),
          cells: setup.records.today,
          against: older && {
            ref: ref ?? '',
            commit: checkout.commit,
            cells: setup.records.older,
            presets: await presetFacts(setup.cells.filter(({ against }) => against)),
            queries: await queryRecords(older, await checkout.pathOf(suite.dir)),
            tableChanges: older.tableChanges,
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
        for (const other of [baseline, partial])
          if (other) await addFormerDigests(other.datasets, fresh.datasets, context);
        if (baseline) checkComparable(baseline, fresh);

        const dir = out ?? (await newFolder(suite.name, startedAt));
        return holdingFolder(dir, context, async () => {
          // Both again, now that no other command can be writing here.
          if (!partial) await checkFree(dir);
          else await scrubJobsOf(dir);
          const state = partial
            ? resumedState(dir, await readRun(dir), fresh, setup.cells, suite.dir)
            : initialState(fresh, setup.cells, suite.dir);
          order.onStart(dir, state.run);
          await (order.adapt?.measure(dir, state, setup, log) ?? measureIn(dir, state, setup, order, log));
          return { dir, run: await readRun(dir) };
        });
      },
    );
  } finally {
    await checkout?.remove();
  }
}
