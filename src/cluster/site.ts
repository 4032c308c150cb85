import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeFileAtomic } from '../base/files.js';
import { overheadMb } from './machine.js';
import { clusterPath, confDir, hdfsUri, LOOPBACK, type ClusterState } from './state.js';

type Settings = Record<string, string | number | boolean>;

const ALLOCATION_MB = 128;
/** Room for two, so that a second command's application can start. */
const APPLICATION_MASTERS_MB = 2 * 896;

const LOGGING = `log4j.rootLogger=INFO,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.target=System.err
log4j.appender.console.layout=org.apache.log4j.PatternLayout
log4j.appender.console.layout.ConversionPattern=%d{ISO8601} %p %c{1}: %m%n
log4j.logger.org.apache.hadoop.hdfs.server.namenode.FSNamesystem.audit=WARN
log4j.logger.org.apache.hadoop.hdfs.server.datanode.DataNode.clienttrace=WARN
`;

export const daemonLogSettings = (): string => clusterPath('logs', 'log4j.properties');

const at = (port: number): string => `${LOOPBACK}:${port}`;

/** As a URI, in which a comma cannot split a list of folders. */
export function folderUri(path: string): string {
  return pathToFileURL(path).href.replaceAll(',', '%2C');
}

function hdfsSite({ ports }: ClusterState): Settings {
  return {
    'dfs.replication': 1,
    'dfs.namenode.name.dir': folderUri(clusterPath('hdfs', 'name')),
    'dfs.namenode.http-address': at(ports.nameNodeWeb),
    'dfs.namenode.safemode.extension': 0,
    'dfs.namenode.safemode.min.datanodes': 1,
    'dfs.namenode.datanode.registration.ip-hostname-check': false,
    'dfs.datanode.data.dir': folderUri(clusterPath('hdfs', 'data')),
    'dfs.datanode.hostname': LOOPBACK,
    'dfs.datanode.address': at(ports.dataNode),
    'dfs.datanode.http.address': at(ports.dataNodeWeb),
    'dfs.datanode.ipc.address': at(0),
    'dfs.heartbeat.interval': '1s',
    // Scans would read the disk in the middle of a measurement.
    'dfs.datanode.scan.period.hours': -1,
  };
}

function yarnSite({ ports, capacity }: ClusterState): Settings {
  const containerMb = capacity.executorMemoryMb + overheadMb(capacity.executorMemoryMb);
  const memoryMb =
    capacity.executors * Math.ceil(containerMb / ALLOCATION_MB) * ALLOCATION_MB + APPLICATION_MASTERS_MB;
  const cores = capacity.executors * capacity.executorCores + 2;
  return {
    'yarn.resourcemanager.hostname': LOOPBACK,
    'yarn.resourcemanager.address': at(ports.master),
    'yarn.resourcemanager.webapp.address': at(ports.masterWeb),
    'yarn.resourcemanager.scheduler.address': at(ports.scheduler),
    'yarn.resourcemanager.resource-tracker.address': at(ports.tracker),
    'yarn.resourcemanager.admin.address': at(ports.admin),
    'yarn.resourcemanager.am.max-attempts': 1,
    // Containers are handed out on a heartbeat.
    'yarn.resourcemanager.nodemanagers.heartbeat-interval-ms': 300,
    // A client of a stopped cluster would otherwise try for a quarter of an hour.
    'yarn.resourcemanager.connect.max-wait.ms': 120_000,
    'yarn.resourcemanager.connect.retry-interval.ms': 1000,
    'yarn.scheduler.minimum-allocation-mb': ALLOCATION_MB,
    'yarn.scheduler.maximum-allocation-mb': memoryMb,
    'yarn.scheduler.maximum-allocation-vcores': cores,
    'yarn.nodemanager.hostname': LOOPBACK,
    'yarn.nodemanager.address': at(0),
    'yarn.nodemanager.localizer.address': at(ports.localizer),
    'yarn.nodemanager.webapp.address': at(ports.workerWeb),
    'yarn.nodemanager.local-dirs': clusterPath('work', 'yarn'),
    'yarn.nodemanager.log-dirs': clusterPath('logs', 'containers'),
    'yarn.nodemanager.resource.memory-mb': memoryMb,
    'yarn.nodemanager.resource.cpu-vcores': cores,
    'yarn.nodemanager.env-whitelist':
      'JAVA_HOME,HADOOP_CONF_DIR,PATH,LANG,LC_ALL,TZ,SPARK_LOCAL_IP,LD_LIBRARY_PATH',
    // Python workers and a nearly full laptop disk would trip these.
    'yarn.nodemanager.vmem-check-enabled': false,
    'yarn.nodemanager.pmem-check-enabled': false,
    'yarn.nodemanager.container-monitor.enabled': false,
    'yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage': 100,
  };
}

const SCHEDULER: Settings = {
  'yarn.scheduler.capacity.root.queues': 'default',
  'yarn.scheduler.capacity.root.default.capacity': 100,
  'yarn.scheduler.capacity.maximum-am-resource-percent': 0.5,
  'yarn.scheduler.capacity.node-locality-delay': -1,
  'yarn.scheduler.capacity.per-node-heartbeat.maximum-offswitch-assignments': 100,
};

function siteXml(settings: Settings): string {
  const escape = (text: string): string => text.replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`);
  const properties = Object.entries(settings).map(
    ([name, value]) => `  <property><name>${name}</name><value>${escape(String(value))}</value></property>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<configuration>\n${properties.join('')}</configuration>\n`;
}

/** Writes the HADOOP_CONF_DIR that the daemons and their clients share. */
export async function writeSite(state: ClusterState): Promise<void> {
  const files = {
    'core-site.xml': { 'fs.defaultFS': hdfsUri(state), 'hadoop.tmp.dir': clusterPath('work', 'hadoop') },
    'hdfs-site.xml': hdfsSite(state),
    ...(state.manager === 'yarn' && {
      'yarn-site.xml': yarnSite(state),
      'capacity-scheduler.xml': SCHEDULER,
    }),
  };
  for (const [name, settings] of Object.entries(files))
    await writeFileAtomic(join(confDir(), name), siteXml(settings));
  // Kept out of that folder, where Spark would take it for its own.
  await writeFileAtomic(daemonLogSettings(), LOGGING);
}
