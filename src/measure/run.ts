import { resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { checkComparable } from '../compare/runs.js';
import { readRun } from '../results/store.js';
import { FORMAT_VERSION, type Run } from '../results/types.js';
import { fingerprintOf } from './prepare/fingerprint.js';
import { checkFree, holdingFolder, newFolder } from './journal/folder.js';
import { checkOut } from './prepare/git.js';
import { methodOf } from './prepare/method.js';
import { environmentOf, queryRecords } from './prepare/record.js';
import { cannotResume, continueRun } from './journal/resume.js';
import { withSetup } from './prepare/setup.js';
import { chosenSuite, suiteAt } from './prepare/suites.js';
import { measure } from './trials.js';
import type { Request } from './types.js';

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
  /** Called once the run folder exists. */
  onStart: (dir: string, run: Run) => void;
}

/** All of `bench run` that measures. The run folder is whole however this ends. */
export async function runSuite(order: Order, context: Context): Promise<{ dir: string; run: Run }> {
  const { args, request, recorded, partial } = order;
  const startedAt = new Date().toISOString();
  const out = order.out && resolve(order.out);
  const suite = await chosenSuite(args, request);
  const fingerprint = await fingerprintOf(suite);
  if (out && !partial) await checkFree(out);
  if (out && partial && partial.resume?.fingerprint !== fingerprint)
    throw cannotResume(out, 'the suite has changed');

  const { against: ref } = request;
  const checkout = ref === undefined ? undefined : await checkOut(suite.dir, partial?.against?.commit ?? ref);
  try {
    const older = checkout && (await suiteAt(checkout, args, suite, request));
    return await withSetup({ today: suite, older }, request, context, async (setup) => {
      const { cells, datasets, expected } = setup;
      const records = (against: boolean): Run['cells'] =>
        cells.filter((cell) => cell.against === against).map(({ record }) => record);
      const method = methodOf(suite, request);
      const fresh: Run = {
        formatVersion: FORMAT_VERSION,
        suite: suite.name,
        title: suite.title,
        status: 'partial',
        startedAt,
        command: [
          ...recorded.command,
          ...(request.seed === undefined ? ['--seed', String(method.seed)] : []),
        ],
        environment: await environmentOf(suite, setup, request.conf),
        method,
        datasets: setup.facts,
        queries: queryRecords(suite),
        cells: records(false),
        against: checkout && { ref: ref ?? '', commit: checkout.commit, cells: records(true) },
        applications: [],
        warnings: setup.warnings,
        resume: { cwd: process.cwd(), fingerprint, args, flags: recorded.flags },
      };
      if (order.baseline) checkComparable(order.baseline, fresh);

      const dir = out ?? (await newFolder(suite.name, startedAt));
      return holdingFolder(dir, context, async () => {
        // Both again, now that no other command can be writing here.
        if (!partial) await checkFree(dir);
        const run = partial ? continueRun(dir, await readRun(dir), fresh, cells) : fresh;
        order.onStart(dir, run);
        await measure(
          { dir, run, cells, datasets, expected, context },
          request.maxTime ?? DEFAULT_MAX_SECONDS,
        );
        return { dir, run };
      });
    });
  } finally {
    await checkout?.remove();
  }
}
