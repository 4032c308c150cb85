import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { scrub, scrubJson } from '../../src/base/scrub.js';
import { REDACTED, secretsIn } from '../../src/base/secrets.js';
import { fitsStored, missingSecret, withSecretsGiven } from '../../src/api/stored-flags.js';
import { checkAxes } from '../../src/measure/prepare/settings.js';
import type { Request } from '../../src/measure/request.js';
import { namedInPython, namedInSql, type NamedValue } from '../../src/measure/secrets/code.js';
import { rememberFlags, rememberSecrets } from '../../src/measure/secrets/collect.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { scratch, testContext } from '../support/bench.js';

afterEach(() => void vi.unstubAllEnvs());

const secretsOf = (all: NamedValue[]) => [
  ...new Set(all.flatMap(({ name, value }) => secretsIn(name, value))),
];

test.each([
  'SET fs.s3a.secret.key=S3cr3t; SELECT 1',
  'SELECT 1;\n-- for the lake\nset hivevar:db_password = S3cr3t -- rotate\n',
  "/* a */ SET `my.api-key`='S3cr3t'",
  '-- SET a.token=S3cr3t\nSELECT 1',
  "DECLARE OR REPLACE VARIABLE db_pass STRING DEFAULT 'S3cr3t'",
  "SET VAR db_pass = 'S3cr3t'",
  "CREATE TEMP VIEW v USING jdbc OPTIONS (dbtable '(SELECT 1) t', password 'S3cr3t')",
  'CREATE TABLE t (a INT) TBLPROPERTIES (\'s3.sse.key\' = "S3cr3t")',
  'SELECT * FROM parquet.`s3a://key:S3cr3t@bucket/a`',
])('the secret is found in %s', (sql) => expect(secretsOf(namedInSql(sql))).toEqual(['S3cr3t']));

test.each([
  'spark.conf.set("fs.s3a.secret.key", "S3cr3t")',
  "reader.option(\n  'password',\n  'S3cr3t')",
  'reader.options(user="me", password="S3cr3t")',
  'properties = {"user": "me", "password": "S3cr3t"}',
  'os.environ["API_KEY"] = "S3cr3t"',
  '# don\'t\nspark.sql("""\n  SET a.token=S3cr3t\n""")',
  'URL = f"jdbc:pg://{host}/a?password=S3cr3t"',
])('the secret is found in %s', (code) => expect(secretsOf(namedInPython(code))).toEqual(['S3cr3t']));

test('columns and expressions are no secrets', () => {
  const sql = "UPDATE t\nSET password = other_column WHERE token = 'common' AND a LIKE '%token=%'";
  const python = 'TOKEN_COLUMN = "word"\nt.select("token", "user_id")\nf"pg://me:{password}@a?pwd={pwd}"';
  expect(secretsOf([...namedInSql(sql), ...namedInPython(python)])).toEqual([]);
});

async function collect(sql: string, request: Request = {}): Promise<string[]> {
  const suite = await loadSuite([join(scratch({ 'a.sql': sql }), 'a.sql')], { variables: request.var });
  const context = testContext();
  await rememberSecrets([suite], request, [{}], context);
  return context.warnings;
}

test("the environment's secrets count where they are used, or are a secret setting's value", async () => {
  vi.stubEnv('USED_TOKEN', 'env-used').stubEnv('IDLE_TOKEN', 'env-idle').stubEnv('PLAIN', 'env-plain');
  vi.stubEnv('DAY', 'env-day');
  await collect("SET a.password=${b}; SELECT '${env:USED_TOKEN}', '${env:DAY}'", {
    var: { b: '${env:PLAIN}' },
  });
  expect(scrub('env-used env-plain env-idle env-day ${b}')).toBe(
    `${REDACTED} ${REDACTED} env-idle env-day \${b}`,
  );
});

test("the user's own lists are followed", async () => {
  const conf = {
    'spark.redaction.regex': '(?i)PEPPER',
    'spark.sql.redaction.options.regex': 'paprika',
    'spark.hadoop.hadoop.security.sensitive-config-keys': 'x\\.cumin$,\n x\\.clove$',
    'spark.sql.redaction.string.regex': 'card-\\d+',
    'spark.x.pepper': 'rule-1',
    'spark.hadoop.x.clove': 'rule-2',
  };
  await collect("SET paprika=rule-3; SELECT 'card-4242'", { conf });
  expect(scrub('rule-1 rule-2 rule-3 card-4242').split(' ')).toEqual(Array(4).fill(REDACTED));
});

test('what cannot be removed is warned of', async () => {
  expect(
    await collect('SELECT 1', { var: { db_pass: 'q7' }, conf: { 'spark.redaction.regex': 'a++' } }),
  ).toEqual([
    expect.stringContaining('cannot read the pattern in spark.redaction.regex'),
    expect.stringContaining('db_pass has fewer than 6 characters'),
  ]);
});

test("a table's URL is stored without its key, whatever the table is called", () => {
  const flags = (key: string) => ({ table: { file: `s3a://AKIA:${key}@bucket/a`, tokens: 'tokens.csv' } });
  rememberFlags(flags('flag/Key+1'));
  expect(scrubJson({ flags: flags('flag/Key+1') })).toEqual({ flags: flags(REDACTED) });
});

test('a secret parameter is refused as an axis', () => {
  const cells = (axis: string): any => [{ config: { [axis]: '100' } }];
  expect(() => checkAxes(cells('param.db_password'))).toThrow('would put a secret in the results');
  checkAxes(cells('param.max_tokens'));
});

test('--resume asks for each secret, and takes no other change', () => {
  const stored = { var: { day: '1', db_pass: REDACTED }, table: { t: `s3a://k:${REDACTED}@b/t` } };
  expect(missingSecret(stored)).toBe('--var db_pass=... --table t=...');
  const flags = withSecretsGiven(stored, { var: { db_pass: 'a' }, table: { t: 's3a://k:b@b/t' } });
  expect([missingSecret(flags), fitsStored(flags, stored)]).toEqual(['', true]);
  expect(fitsStored({ t: 's3a://k:b@b/other' }, stored.table)).toBe(false);
  expect(fitsStored({ ...flags.var, day: '2' }, stored.var)).toBe(false);
});

test('a key in an allowed URI is a secret', () => {
  rememberFlags({ allowWrite: ['s3a://id:InventedForAllow@bucket/out'] });
  expect(scrub('key InventedForAllow')).toBe(`key ${REDACTED}`);
});
