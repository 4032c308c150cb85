import { redact, redactWord, SECRET_WORDS, secretsIn } from '../../base/secrets.js';
import { shellQuote } from '../../base/process.js';
import { storageSecrets } from '../../storage/secrets.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import type { Runtime } from '../types.js';

export interface SubmitCommand {
  words: string[];
  env: Record<string, string | undefined>;
  /** What must not stay in the job's files. */
  secrets: string[];
}

export interface Program {
  /** What follows spark-submit's own options. */
  words: string[];
  /** False for the user's own application, which runs with Spark's defaults. */
  generated: boolean;
  eventLogDir?: string;
}

/** Settings that bench decides, with what the user can do instead. */
export function reservedSetting(key: string): string | undefined {
  if (key === 'spark.master') return 'Use --master.';
  if (key === 'spark.submit.deployMode') return 'Remove it: the driver must run on this machine.';
  if (/^spark\.eventLog\.(enabled|dir)$/.test(key)) return 'Remove it: the event logs go to the run folder.';
  return undefined;
}

// Cheapest to write and to read back.
const EVENT_LOG = {
  'spark.eventLog.compress': 'false',
  'spark.eventLog.rolling.enabled': 'false',
  'spark.scheduler.listenerbus.eventqueue.eventLog.capacity': '200000',
};

const CODE_CACHE = 'spark.sql.codegen.cache.maxEntries';

const GENERATED_JOB = {
  // Spark does not count the bytes of vectored reads, which would make Parquet seem to read almost nothing.
  'spark.hadoop.parquet.hadoop.vectored.io.enabled': 'false',
  'spark.log.level': 'WARN',
  'spark.ui.showConsoleProgress': 'false',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.variable.substitute': 'false',
};

/** From weakest to strongest: bench's preferences, spark-defaults.conf, the target, the user, the event log. */
export async function submitCommand(runtime: Runtime, program: Program): Promise<SubmitCommand> {
  const { spark, target } = runtime;
  const defaults = await sparkDefaults(spark);
  const launch = await target.launch(spark, runtime.executors, runtime.conf);
  const preferred = Object.entries({
    ...(program.generated ? GENERATED_JOB : {}),
    ...(program.generated && runtime.codeCache ? { [CODE_CACHE]: String(runtime.codeCache) } : {}),
    ...(target.master.startsWith('local') ? { 'spark.ui.enabled': 'false' } : {}),
    'spark.redaction.regex': `(?i)${SECRET_WORDS}|delegation=|://[^/:@]*:[^/]+@`,
  }).filter(([key]) => !(key in defaults));
  const conf = {
    ...Object.fromEntries(preferred),
    ...launch.conf,
    ...runtime.conf,
    'spark.eventLog.enabled': String(program.eventLogDir !== undefined),
    ...(program.eventLogDir === undefined ? {} : { ...EVENT_LOG, 'spark.eventLog.dir': program.eventLogDir }),
  };
  return {
    words: [
      spark.submit,
      ...['--master', target.master, '--deploy-mode', 'client'],
      ...Object.entries(conf).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
      ...program.words,
    ],
    // PySpark converts timestamps in the zone of its process.
    env: { ...spark.env, ...launch.env, ...(program.generated ? { TZ: 'UTC' } : {}) },
    secrets: [
      ...storageSecrets(),
      ...[defaults, runtime.conf]
        .flatMap(Object.entries<string>)
        .flatMap(([key, value]) => secretsIn(key, value)),
      ...[target.master, ...program.words].flatMap((word) => secretsIn('', word)),
    ],
  };
}

/** A script that submits the job again, from `cwd` or else from its own folder. */
export function submitScript({ words, env }: SubmitCommand, cwd?: string): string {
  const variables = Object.entries(env).map(([name, value]) =>
    value === undefined ? `unset ${name}` : `export ${name}=${shellQuote(redact(name, value))}`,
  );
  const command = words.map(
    (word) => `${word.startsWith('--') ? '\\\n  ' : ''}${shellQuote(redactWord(word))}`,
  );
  const folder = cwd === undefined ? '"$(dirname "$0")"' : shellQuote(cwd);
  return ['#!/bin/sh', `cd ${folder} || exit`, ...variables, `exec ${command.join(' ')}`, ''].join('\n');
}
