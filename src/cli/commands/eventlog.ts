import { unescape } from 'node:querystring';
import type { Command } from 'commander';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import type { LogSource } from '../../eventlog/files/source.js';
import { withContext } from '../console.js';
import { wholeNumber } from '../options.js';
import { examples, print, printJson } from '../output.js';

interface Flags {
  json?: boolean;
  stages: number;
  datanode?: string;
}

const EXAMPLE_URL = 'http://namenode:9870/spark-logs/application_1_0001';
/** A smaller log is read before progress could be seen. */
const PROGRESS_FROM_BYTES = 20e6;

/** A path on this machine, or on the HDFS that a WebHDFS URL names. */
async function locate(
  where: string,
  flags: Flags,
  context: Context,
): Promise<{ path: string; source?: LogSource }> {
  const scheme = /^([a-z][\w+.-]*):\//i.exec(where)?.[1]?.toLowerCase();
  if (!scheme) return { path: where };
  if (scheme === 'file') return { path: unescape(where.replace(/^file:(\/\/[^/]*)?/i, '')) };
  if (!/^(https?|s?webhdfs)$/.test(scheme)) {
    throw new InputError(
      `${scheme}:// addresses cannot be read`,
      `Give a local path, or a WebHDFS URL such as ${EXAMPLE_URL}.`,
    );
  }
  const { openHdfs } = await import('../../storage/open.js');
  const hdfs = await openHdfs(where, { datanode: flags.datanode }, context);
  return { path: hdfs.absolute('.'), source: { ...hdfs, show: (path) => `${path} in HDFS` } };
}

async function explainLog(where: string, flags: Flags): Promise<void> {
  const { readEventLog } = await import('../../eventlog/read.js');
  const { analyse } = await import('../../eventlog/analysis.js');
  const { renderAnalysis } = await import('../../eventlog/text.js');
  const analysis = await withContext(async (context) => {
    const { path, source } = await locate(where, flags, context);
    const log = await readEventLog(path, {
      source,
      signal: context.signal,
      plans: false,
      onProgress(done, total) {
        if (total >= PROGRESS_FROM_BYTES) context.progress({ message: 'Reading the event log', done, total });
      },
    });
    if (log.droppedEvents) {
      context.warn(
        'events are missing from this log, so its totals are too low. Spark drops events when spark.scheduler.listenerbus.eventqueue.capacity is too small, and when it compacts a log.',
      );
    }
    return analyse(log);
  });
  if (flags.json) printJson(analysis);
  else print(renderAnalysis(analysis, flags.stages));
}

export function register(program: Command): void {
  program
    .command('eventlog')
    .description("show where a Spark application's time went, from its event log")
    .argument('<path>', 'a log file or rolling folder, local or as a WebHDFS URL')
    .option('--stages <n>', 'how many of the costliest stages to list', wholeNumber(1), 10)
    .option('--datanode <host[:port]>', 'reach DataNodes at this address, whatever they call themselves')
    .option('--json', 'print the application, every stage and the findings as JSON')
    .addHelpText(
      'after',
      examples(
        'bench eventlog /tmp/spark-events/local-1700000000000',
        `bench eventlog ${EXAMPLE_URL} --json`,
      ),
    )
    .action(explainLog);
}
