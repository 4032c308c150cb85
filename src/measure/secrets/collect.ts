// Finds a run's secrets before anything of it is stored.
import type { Context } from '../../base/context.js';
import { distinct } from '../../base/lists.js';
import { remember, secretsAt, SHORTEST_SEARCHED, type Secret } from '../../base/scrub.js';
import { followRule, secretsByRule, secretsIn } from '../../base/secrets.js';
import { hadoopSettings } from '../../storage/hadoop-conf.js';
import type { Code, Suite } from '../../suite/model/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import { usersEnv } from '../../toolchain/spark-env.js';
import type { Spark } from '../../toolchain/types.js';
import { codesOf, modulesOf, variantsOf } from '../prepare/helpers.js';
import type { Request } from '../request.js';
import { namedInPython, namedInSql, type NamedValue } from './code.js';

const PLACEHOLDER = /\$\{(?:\w+:)?([^\s}]+)\}/g;

function named(values: object = {}): NamedValue[] {
  return Object.entries(values).map(([name, value]) => ({ name, value: String(value), before: `${name}=` }));
}

const unnamed = (value: string): NamedValue => ({ name: '', value, before: '' });

/** --password=x, and --password x. */
function namedInArguments(args: string[]): NamedValue[] {
  return args.flatMap((value, at) => {
    const [, flag] = /^-+([\w.-]+)$/.exec(args[at - 1] ?? '') ?? [];
    const [before = '', name = ''] = /^([\w.-]+)=/.exec(value) ?? [];
    return flag && !value.startsWith('--')
      ? [{ name: flag, value, before: '' }]
      : [{ name, value: value.slice(before.length), before }];
  });
}

function namedInFlags(request: Request): NamedValue[] {
  const { conf, param, master, hdfs, datanode, data, table = {}, allowWrite } = request;
  const places = [master, hdfs, datanode, data, allowWrite, Object.values(table)].flatMap(
    (place) => place ?? [],
  );
  return [...[conf, request.var, param].flatMap(named), ...places.map(unnamed)];
}

const secretsOf = ({ name, value, before }: NamedValue): Secret[] => secretsAt(name, value, before);

/** At once, since an error may quote a flag. */
export function rememberFlags(request: Request): void {
  remember(namedInFlags(request).flatMap(secretsOf));
}

async function codeOf(suite: Suite): Promise<Pick<Code, 'file' | 'source'>[]> {
  const modules = await modulesOf(variantsOf(suite), suite.imports);
  return [
    ...variantsOf(suite).flatMap(codesOf),
    ...modules.map(({ path, source }) => ({ file: path, source })),
  ];
}

/** Settings and places, which Spark hides in its own logs. */
function settingsOf(suite: Suite): NamedValue[] {
  const variants = variantsOf(suite);
  const additions = [suite, ...Object.values(suite.presets ?? {})];
  const places = [
    ...Object.values(suite.tables).flatMap(({ files }) => files),
    ...(suite.allowWrites ?? []),
    ...additions.flatMap(({ jars = [], requirements }) => [...jars, ...(requirements?.lines ?? [])]),
  ];
  return [
    ...[...additions, ...variants].flatMap(({ conf }) => named(conf)),
    ...variants.flatMap(({ output }) => named(output?.options)),
    ...places.map(unnamed),
  ];
}

/** Values that are pasted or bound into code, and so reach plans and answers. */
function valuesOf({ queries }: Suite): NamedValue[] {
  return queries.flatMap(({ params, variants }) => [
    ...named(params),
    ...variants.flatMap(({ variables, args }) => [...named(variables), ...namedInArguments(args)]),
  ]);
}

/** The variables of the environment that a text names. The shell's PWD is no password. */
function usedOf(env: NodeJS.ProcessEnv, texts: string[]): NamedValue[] {
  const words = new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
  return named(env).filter(({ name }) => words.has(name) && name !== 'PWD');
}

/** Where a secret is given as ${name}, the secret is the value of that name, whatever it is called. */
function resolved(secret: Secret, all: NamedValue[]): Secret[] {
  const names = Array.from(secret.value.matchAll(PLACEHOLDER), ([, name]) => name);
  const sources = all.filter(({ name }) => names.includes(name.replace(/^\w+:/, '')));
  const rest = all.filter((one) => !sources.includes(one));
  const own = secret.value.replace(PLACEHOLDER, '') === '' ? [] : [secret];
  return [...own, ...sources.flatMap((source) => resolved(source, rest))];
}

export async function rememberSecrets(
  suites: Suite[],
  request: Request,
  sparks: Partial<Spark>[],
  { warn }: Context,
): Promise<void> {
  const code = (await Promise.all(suites.map(codeOf))).flat();
  const sources = distinct(code.map(({ source }) => source));
  const inCode = [...new Map(code.map((one) => [one.source, one])).values()].flatMap(({ file, source }) =>
    file.endsWith('.py') ? namedInPython(source) : namedInSql(source),
  );
  const defaults = [await hadoopSettings(), ...(await Promise.all(sparks.map(sparkDefaults)))];
  const settings = [
    ...defaults.flatMap(named),
    ...namedInFlags(request),
    ...suites.flatMap(settingsOf),
    ...inCode,
  ];
  const values = suites.flatMap(valuesOf);
  const texts = [...sources, ...[...settings, ...values].map(({ value }) => value)];
  values.push(...sparks.flatMap((spark) => usedOf(usersEnv(spark), texts)));
  const all = [...new Map([...settings, ...values].map((one) => [JSON.stringify(one), one])).values()];

  for (const { name, value } of all) {
    if (!followRule(name, value))
      warn(
        `bench cannot read the pattern in ${name}, so what only that matches is stored in the run folder.`,
      );
  }
  remember(all.flatMap(secretsOf).flatMap((secret) => resolved(secret, all)));
  remember(sources.flatMap(secretsByRule).map((value) => ({ value })));
  for (const { name, value } of values) {
    if (secretsIn(name, value).some((secret) => secret.length < SHORTEST_SEARCHED))
      warn(
        `the secret in ${name || 'args'} has fewer than ${SHORTEST_SEARCHED} characters, so it is not removed from plans, logs and answers.`,
      );
  }
}
