import { expect, test } from 'vitest';
import { REDACTED, redactWord, scrubber } from '../../src/base/secrets.js';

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
])('%s is left alone', (word) => expect(redactWord(word)).toBe(word));

test('a secret is found as JSON and URLs write it', () => {
  expect(scrubber(['a"b/cdef'])!('a"b/cdef a\\"b/cdef a%22b%2Fcdef')).toBe(
    [REDACTED, REDACTED, REDACTED].join(' '),
  );
});
