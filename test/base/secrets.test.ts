import { expect, test } from 'vitest';
import { REDACTED, redactWord, secretsIn } from '../../src/base/secrets.js';

test.each([
  ['spark.hadoop.fs.s3a.secret.key=ab=c', `spark.hadoop.fs.s3a.secret.key=${REDACTED}`],
  ['--conf=spark.ssl.keyPassword=x', `--conf=spark.ssl.keyPassword=${REDACTED}`],
  [
    'spark.driver.extraJavaOptions=-Ddb.password=x1 -Xss4m',
    `spark.driver.extraJavaOptions=-Ddb.password=${REDACTED} -Xss4m`,
  ],
  ['spark.executorEnv.DB_PASS=x', `spark.executorEnv.DB_PASS=${REDACTED}`],
  ['spark.app.oraclePwd=x', `spark.app.oraclePwd=${REDACTED}`],
  ['jdbc:sqlserver://a;UID=me;PWD={x;y};b=1', `jdbc:sqlserver://a;UID=me;PWD={${REDACTED}};b=1`],
  ['jdbc:oracle:thin:scott/tiger@//db:1521/a', `jdbc:oracle:thin:scott/${REDACTED}@//db:1521/a`],
  ['https://me:p@ss@gateway/hdfs', `https://me:${REDACTED}@gateway/hdfs`],
  ['http://namenode:9870/a?delegation=KAAF&x=1', `http://namenode:9870/a?delegation=${REDACTED}&x=1`],
  ['db_password=x', `db_password=${REDACTED}`],
  ['--var=apiKey=x', `--var=apiKey=${REDACTED}`],
  ['t=s3a://AKIA:a/b+c@bucket/x', `t=s3a://AKIA:${REDACTED}@bucket/x`],
  ['https://a/b?X-Amz-Signature=f00&c=1', `https://a/b?X-Amz-Signature=${REDACTED}&c=1`],
  ['https://ghp_0123456789abcdefghij@host/a', `https://${REDACTED}@host/a`],
])('%s is redacted', (word, redacted) => expect(redactWord(word)).toBe(redacted));

test.each([
  'spark.sql.shuffle.partitions=8',
  'spark.yarn.security.tokens.hive.enabled=false',
  'http://a:9870/b',
  'spark.shuffle.sort.bypassMergeThreshold=200',
  'spark.sql.adaptive.passthrough=on',
  'spark.hadoop.fs.s3a.aws.credentials.provider=a.B',
  'spark.redaction.regex=(?i)token|delegation=|://[^/:@]*:[^/]+@',
  'spark.sql.redaction.string.regex=password=\\S+',
  'max_tokens=100000',
  'account_key=4242',
  'tokenizer=wordpiece',
  'spark.hadoop.fs.azure.account.oauth.provider.type=a.B',
  'abfss://container@account.dfs.core.windows.net/a',
])('%s is left alone', (word) => expect(redactWord(word)).toBe(word));

// One key for each line of hadoop.security.sensitive-config-keys in the core-default.xml of Spark 4.1's Hadoop.
const HADOOPS = `a.secret a.password ssl.keystore.pass fs.s3a.server-side-encryption.key
  fs.s3a.bucket.b.server-side-encryption.key fs.s3a.encryption.algorithm fs.s3a.encryption.key fs.s3a.secret.key
  fs.s3a.bucket.b.secret.key fs.s3a.session.key fs.s3a.bucket.b.session.key fs.s3a.session.token
  fs.s3a.bucket.b.session.token fs.azure.account.key.a fs.azure.oauth2.a fs.adl.oauth2.a fs.gs.encryption.a
  fs.gs.proxy.a fs.gs.auth.a a.credential oauth.a.secret oauth.a.password oauth.a.token`;
const OTHERS = 'a.accesskey bigquery.credentials a.secrets header.x-api-key s3.sse.key header.Authorization';

test.each(`${HADOOPS} ${OTHERS}`.split(/\s+/))('%s is a secret', (key) => {
  expect(secretsIn(`spark.hadoop.${key}`, 'value')).toEqual(['value']);
});
