import { displayPath } from '../base/paths.js';
import { DEFAULT_THRESHOLD, type StoredRun } from '../compare/types.js';
import { forgetPrepared } from '../dataset/prepare.js';
import { filesOf } from '../driver/folder.js';
import type { RunDriver } from '../driver/types.js';
import { checkAnswers, concludeAnswers } from './check/answers.js';
import { compareFirstAnswers } from './check/first.js';
import { screenCells } from './identical/screen.js';
import { sightOf } from './identical/sight.js';
import { Journal } from './journal.js';
import { measure, TableChanged, type Measurement } from './loop.js';
import { adaptiveRunPolicy } from './policy/adaptive/stopping.js';
import { fixedPolicy } from './policy/fixed.js';
import { byRuntime } from './policy/steps.js';
import type { Policy } from './policy/types.js';
import { applicationsThatFit } from './prepare/memory.js';
import { otherDataOf } from './request.js';
import { unrecordedEvents } from './run-folder/recover.js';
import { checkImports } from './run-folder/resume.js';
import { Saver } from './run-folder/save.js';
import { inRunFolder, withPreparedRun, type BegunRun, type StartedRun } from './start.js';
import type { RunState } from './state.js';

export const DEFAULT_MAX_SECONDS = 1800;

/** How many of the run's applications may be alive at once. */
export function applicationsTogether({ cells }: RunState): Promise<number> {
  return applicationsThatFit(byRuntime([...cells.values()]).flatMap(([cell]) => cell?.runtime ?? []));
}

async function policyOf({ state, method, order: { request, baseline } }: StartedRun): Promise<Policy> {
  const maxSeconds = request.maxTime ?? DEFAULT_MAX_SECONDS;
  if (!method.adaptive) return fixedPolicy(maxSeconds);
  return adaptiveRunPolicy(state.run, {
    maxSeconds,
    given: request.maxTime !== undefined,
    hasBaseline: baseline !== undefined,
    threshold: request.threshold ?? DEFAULT_THRESHOLD,
    totalThreshold: request.totalThreshold,
    together: await applicationsTogether(state),
  });
}

export function driverOf({ dir, state, setup: { driver, datasets } }: StartedRun): RunDriver {
  const { method, startedAt } = state.run;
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

export async function measureBy(policy: Policy, started: StartedRun): Promise<void> {
  const { dir, state, log } = started;
  const journal = new Journal(state, (_, warnings) => warnings.forEach((warning) => log.say(warning)));
  for (const event of await unrecordedEvents(dir, state.run)) journal.add(event);
  await checkImports(dir, journal.state);
  await measureWith({ policy, journal, driver: driverOf(started), saver: new Saver(dir) }, started);
}

interface Means extends Pick<Measurement, 'policy' | 'journal' | 'driver'> {
  saver: Pick<Saver, 'save' | 'saveFiles'>;
}

/** Runs the loop, with the checks of answers. */
export async function measureWith(
  { policy, journal, driver, saver }: Means,
  { dir, setup, order, log, older, difference }: StartedRun,
): Promise<void> {
  const { context } = log;
  log.onWarning = (warning) => journal.add({ type: 'warned', warning });
  const otherData = otherDataOf(order.request);
  const checking = { dir, journal, driver, expected: setup.expected, otherData, context };
  const saveFiles = (): Promise<void> => saver.saveFiles(journal.state);
  const sight = older && difference && (await sightOf(older.checkout, difference));
  await measure({
    journal,
    driver,
    policy,
    check: () => checkAnswers(checking),
    conclude: () => concludeAnswers(checking),
    async compareFirst(cell) {
      await saveFiles();
      return compareFirstAnswers(checking, cell);
    },
    screen: sight && ((loop) => screenCells({ dir, journal, sight, saveFiles, context }, loop)),
    save: (saved) => saver.save(saved),
    logOf: (application) => displayPath(filesOf(dir, application).logFile),
    now: () => performance.now() / 1000,
    context,
  }).catch(async (error: unknown) => {
    if (error instanceof TableChanged)
      await forgetPrepared(setup.datasets[error.dataset]?.[error.table], setup.target.storage);
    throw error;
  });
}

/** All of `bench run` that measures. */
export function measureSuite(begun: BegunRun): Promise<StoredRun> {
  return withPreparedRun(begun, (prepared) =>
    inRunFolder(prepared, async (started) => measureBy(await policyOf(started), started)),
  );
}
