// The settings in which two applications differ.
import { distinct } from '../../base/lists.js';
import { redact } from '../../base/secrets.js';
import type { EventLog } from '../types.js';
import type { ChangeKind } from './excess/excess.js';

export interface SettingChange {
  key: string;
  /** null where it was not set. */
  base: string | null;
  new: string | null;
}

/** They name one run, or say where it happened to be. */
const OF_ONE_RUN =
  /^spark\.(app\.(id|name|startTime|submitTime|attempt\.id)|eventLog\.dir|executor\.id|driver\.(host|port|bindAddress|appUIAddress)|.*\.port|repl\.class\..*|ui\.(proxyBase|filters)|org\.apache\.hadoop\.yarn\..*|yarn\.(app\.(id|container\.log\.dir)|tags)|kubernetes\.(.*\.pod\.name|executor\.podNamePrefix|.*\.(label|annotation)\..*)|databricks\.(clusterUsageTags\.(?!(spark|effectiveSpark)Version|.*NodeType$).*|sparkContextId|driverNodeTypeId)|r\.sql\.derby\.temp\.dir)$/;
const RUN_SPECIFIC = [
  /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g,
  /application_\d+_\d+/g,
  /\/sparkbench-\w{8}(\/tmp-\w{8})?|sparkbench_[0-9a-f]{12}/g,
  /(?<=^(spark|k8s|mesos):\/\/).*/g,
];

/** They could change a time. The others are listed, and are never named as a cause. */
const BEARS_ON_TIME =
  /^spark\.(sql\.(?!warehouse|ui\.|session\.timeZone|redaction|maxMetadata|debug)|executor\.(?!metrics|logs|extraClassPath)|driver\.(memory|cores|extraJavaOptions)|memory|shuffle|io\.|default\.parallelism|task\.|serializer|kryo|master|cores|dynamicAllocation|speculation|locality|scheduler\.mode|plugins|python\.|files\.|rdd\.|broadcast|reducer|storage|network|hadoop\.(fs|parquet|mapred|dfs)|comet|rapids|gluten|databricks\.(photon|io|delta|optimizer|adaptive))/;

/** The settings that can bring about each kind of change. */
const BEHIND: Partial<Record<ChangeKind, RegExp>> = {
  join: /autoBroadcastJoinThreshold|preferSortMergeJoin|ShuffledHashJoin|adaptive\.enabled/,
  pruning: /[pP]runing|[fF]ilterPushdown/,
  skew: /skewJoin|adaptive\.enabled/,
  spill: /\.memory($|\.)|[sS]pill|shuffle\.partitions/,
  gc: /\.memory($|\.)|extraJavaOptions/,
  executors:
    /executor\.(instances|cores)|cores\.max|dynamicAllocation\.(enabled|\w+Executors)|^spark\.master/,
  tasks:
    /shuffle\.partitions|parallelism|adaptive\.(enabled|coalesce|advisory)|maxPartitionBytes|split-size|minPartitionNum/,
  'python-udf': /arrow/i,
};

export function bearsOnTime({ key }: SettingChange): boolean {
  return BEARS_ON_TIME.test(key);
}

export function canBringAbout(key: string, kind: ChangeKind): boolean {
  return BEHIND[kind]?.test(key) ?? false;
}

/** An application, and the settings to compare. Any other is as the application started with it. */
type Side = [log: EventLog, own: Map<string, string>];

/** A secret that changed is not seen, since values are redacted first. */
export function diffSettings(base: Side, next: Side): SettingChange[] {
  const valueOf = ([log, own]: Side, key: string): string | null => {
    const value = own.get(key) ?? log.startSettings.get(key);
    return value === undefined ? null : redact(key, String(value));
  };
  const comparable = (value: string | null, [log]: Side): string | undefined =>
    RUN_SPECIFIC.reduce(
      (text, pattern) => text?.replace(pattern, ''),
      log.app.id ? value?.replaceAll(log.app.id, '') : (value ?? undefined),
    );
  return distinct([base, next].flatMap(([, own]) => [...own.keys()]))
    .filter((key) => !OF_ONE_RUN.test(key))
    .sort()
    .map((key) => ({ key, base: valueOf(base, key), new: valueOf(next, key) }))
    .filter((change) => comparable(change.base, base) !== comparable(change.new, next));
}

/** Of Spark and Java, where both logs know them. */
export function versionChanges(base: EventLog['app'], next: EventLog['app']): SettingChange[] {
  return [
    { key: 'Spark', base: base.spark, new: next.spark },
    { key: 'Java', base: base.java ?? null, new: next.java ?? null },
  ].filter((change) => change.base && change.new && change.base !== change.new);
}

/** Of a long list, such as the JVM's options, only the items that the other lacks. */
export function shownValues({ base, new: next }: SettingChange): [base: string, next: string] {
  const items = (value: string | null): string[] => value?.split(/[ ,]+/) ?? [];
  const shown = (own: string | null, other: string | null): string => {
    if (own === null) return 'not set';
    const apart = items(own).filter((item) => !items(other).includes(item));
    return own.length <= 60 || other === null || apart.length === items(own).length
      ? own
      : `... ${apart.join(' ')}`.trimEnd();
  };
  return [shown(base, next), shown(next, base)];
}

export function describeSetting(change: SettingChange): string {
  const [base, next] = shownValues(change);
  return `${change.key} is ${next}, and was ${base}`;
}
