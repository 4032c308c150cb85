import { choice } from '../../api/options/kinds.js';
import { formatBytes } from '../../base/units.js';
import type { Manager } from '../../cluster/state.js';
import type { ClusterStatus } from '../../cluster/status.js';
import { withContext } from '../console.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

const MANAGERS: Manager[] = ['yarn', 'standalone', 'none'];

function describe(status: ClusterStatus): string {
  if (!status.running) {
    if (!status.problem) return 'No cluster is up. Start one with `bench cluster up`.';
    const alive = Object.keys(status.daemons);
    return [
      `No cluster is up: ${status.problem}. The logs are in ${status.logs}.`,
      ...(alive.length > 0 ? [`Still running: ${alive.join(', ')}. \`bench cluster down\` stops them.`] : []),
      '`bench cluster up` starts afresh, and HDFS keeps its data.',
    ].join('\n');
  }
  const { capacity } = status;
  const rows = Object.entries({
    master: status.master,
    Spark: status.spark,
    WebHDFS: status.webhdfs,
    HDFS: status.hdfs,
    HADOOP_CONF_DIR: status.hadoopConfDir,
    'room for':
      capacity &&
      `${capacity.executors} executors (${capacity.executorCores}-core, ${formatBytes(capacity.executorMemoryMb * 2 ** 20)} heap)`,
    ...Object.fromEntries(Object.entries(status.webUis).map(([name, url]) => [`${name} UI`, url])),
    logs: status.logs,
  });
  return [
    `The cluster is up (manager: ${status.manager})${status.problem ? `, but ${status.problem}` : ''}.`,
    ...rows.filter(([, value]) => value).map(([name, value]) => `  ${name.padEnd(20)}${value}`),
  ].join('\n');
}

async function printStatus({ json }: { json?: boolean }): Promise<void> {
  const { clusterStatus } = await import('../../cluster/status.js');
  const status = await clusterStatus();
  if (json) printJson(status);
  else print(describe(status));
}

export function addClusterCommand(program: Program): void {
  const cluster = program
    .command('cluster')
    .description('run HDFS, with YARN or standalone Spark, on this machine')
    .examples('bench cluster up', 'bench run part1 --cluster', 'bench cluster down');

  cluster
    .command('up')
    .description('start the cluster, and return when a job can run')
    .takes({ manager: choice('<name>', 'what runs executors; none is HDFS alone (default: yarn)', MANAGERS) })
    .option('--spark <version>', 'the Spark of a standalone cluster')
    .option('--json', 'print the status as JSON')
    .examples('bench cluster up', 'bench cluster up --manager standalone --spark 3.5')
    .action(async (flags: { manager?: Manager; spark?: string; json?: boolean }) => {
      const { clusterUp } = await import('../../cluster/managed.js');
      await withContext((context) => clusterUp(flags, context));
      await printStatus(flags);
    });

  cluster
    .command('status')
    .description('say whether the cluster is up, and where')
    .option('--json', 'print JSON')
    .examples('bench cluster status --json')
    .action(printStatus);

  cluster
    .command('down')
    .description('stop the cluster; HDFS keeps its data')
    .examples('bench cluster down')
    .action(async () => {
      const { clusterDown } = await import('../../cluster/managed.js');
      print(
        (await withContext(clusterDown)) ? 'The cluster is down. HDFS keeps its data.' : 'No cluster was up.',
      );
    });
}
