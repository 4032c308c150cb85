import { remember, scrub, secretsAt } from '../../base/scrub.js';
import { redact, redactWord, SECRETS_FOR_SPARK } from '../../base/secrets.js';
import { shellQuote } from '../../base/process.js';
import { rememberStorageSecrets } from '../../storage/secrets.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import { usersEnv, type SparkEnv } from '../../toolchain/spark-env.js';
import { librarySettings, pythonSettings } from '../libraries.js';
import type { Runtime } from '../types.js';

export interface SubmitCommand {
  words: string[];
  env: Record<string, string | undefined>;
  /** The user's spark-env.sh, whose variables come before `env`. */
  sparkEnv?: SparkEnv;
  /** The settings that bench chose, as against the user. */
  own: Record<string, string>;
  /** All that Spark starts with. */
  settings: Record<string, string>;
}

export interface SubmittedProgram {
  /** What follows spark-submit's own options. */
  words: string[];
  /** False for the user's own application, which runs with Spark's defaults. */
  generated: boolean;
  eventLogDir?: string;
  /** What the user's own application needs. `conf` beats the user's settings, and `pyFiles` adds to them. */
  conf?: Record<string, string>;
  pyFiles?: string[];
  env?: Record<string, string>;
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

/** On local files Spark does not count the bytes of vectored reads, so Parquet would seem to read almost nothing. */
export const VECTORED_READS = 'spark.hadoop.parquet.hadoop.vectored.io.enabled';

const GENERATED_JOB = {
  'spark.log.level': 'WARN',
  'spark.ui.showConsoleProgress': 'false',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.variable.substitute': 'false',
};

/** From weakest to strongest: bench's preferences, spark-defaults.conf, the target, the user, what is forced. */
export async function submitCommand(runtime: Runtime, program: SubmittedProgram): Promise<SubmitCommand> {
  const { spark, target } = runtime;
  const defaults = await sparkDefaults(spark);
  rememberStorageSecrets();
  for (const values of [defaults, runtime.conf, spark.sparkEnv?.variables ?? {}])
    for (const [name, value] of Object.entries(values)) remember(secretsAt(name, value));
  for (const word of [target.master, ...program.words]) remember(secretsAt('', word, ''));
  const launch = await target.launch(spark, runtime.executors, runtime.conf);
  const preferred = Object.entries({
    ...(program.generated ? GENERATED_JOB : {}),
    ...(program.generated && runtime.codeCache ? { [CODE_CACHE]: String(runtime.codeCache) } : {}),
    ...(program.generated && runtime.localTables ? { [VECTORED_READS]: 'false' } : {}),
    ...(target.master.startsWith('local') ? { 'spark.ui.enabled': 'false' } : {}),
    'spark.redaction.regex': SECRETS_FOR_SPARK,
  }).filter(([key]) => !(key in defaults));
  const python = pythonSettings(
    runtime,
    { ...defaults, ...launch.conf, ...runtime.conf },
    usersEnv(spark).PYTHONPATH,
  );
  const conf = {
    ...Object.fromEntries(preferred),
    ...launch.conf,
    ...runtime.conf,
    ...librarySettings(runtime.libraries, { ...defaults, ...runtime.conf }, program.pyFiles),
    ...program.conf,
    ...python.conf,
    ...launch.forced,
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
    env: {
      ...spark.env,
      ...launch.env,
      ...python.env,
      ...program.env,
      ...(program.generated ? { TZ: 'UTC' } : {}),
      ...(spark.sparkEnv && { SPARK_ENV_LOADED: '1' }),
    },
    sparkEnv: spark.sparkEnv,
    own: Object.fromEntries(Object.entries(conf).filter(([key, value]) => runtime.conf[key] !== value)),
    settings: { ...defaults, ...conf },
  };
}

/** A script that submits the job again behind `fence`, from `cwd` or else from its own folder. */
export function submitScript({ words, env, sparkEnv }: SubmitCommand, fence: string[], cwd?: string): string {
  const variables = Object.entries(env).map(([name, value]) =>
    value === undefined ? `unset ${name}` : `export ${name}=${shellQuote(redact(name, value))}`,
  );
  // A secret can be repeated in a setting whose key does not give it away.
  const hidden = (word: string): string => (word === words[0] ? word : scrub(redactWord(word)));
  const command = words.map((word) => `${word.startsWith('--') ? '\\\n  ' : ''}${shellQuote(hidden(word))}`);
  const folder = cwd === undefined ? '"$(dirname "$0")"' : shellQuote(cwd);
  const start = sparkEnv
    ? ['#!/usr/bin/env bash', `set -a; . ${shellQuote(sparkEnv.file)}; set +a`]
    : ['#!/bin/sh'];
  return [
    ...start,
    `cd ${folder} || exit`,
    ...variables,
    `exec ${fence.map(shellQuote).join(' ')} \\\n  ${command.join(' ')}`,
    '',
  ].join('\n');
}
