import { expect, test } from 'vitest';
import { REDACTED, redactWord, scrubber } from '../../src/base/secrets.js';

test.each([
  ['spark.hadoop.fs.s3a.secret.key=ab=c', `spark.hadoop.fs.s3a.secret.key=${REDACTED}`],
  ['--conf=spark.ssl.keyPassword=x', `--conf=spark.ssl.keyPassword=${REDACTED}`],
  [
    'spark.driver.extraJavaOptions=-Ddb.password=x1 -Xss4m',
    `spark.driver.extraJavaOptions=-Ddb.password=${REDACTED} -Xss4m`,
  ],
  ['https://me:p@ss@gateway/hdfs', `https://me:${REDACTED}@gateway/hdfs`],
  ['http://namenode:9870/a?delegation=KAAF&x=1', `http://namenode:9870/a?delegation=${REDACTED}&x=1`],
])('%s is redacted', (word, redacted) => expect(redactWord(word)).toBe(redacted));

test.each([
  'spark.sql.shuffle.partitions=8',
  'spark.yarn.security.tokens.hive.enabled=false',
  'http://a:9870/b',
  'spark.redaction.regex=(?i)token|delegation=|://[^/:@]*:[^/]+@',
  'spark.sql.redaction.string.regex=password=\\S+',
])('%s is left alone', (word) => expect(redactWord(word)).toBe(word));

test('a secret is found as JSON and URLs write it', () => {
  expect(scrubber(['a"b/cdef'])!('a"b/cdef a\\"b/cdef a%22b%2Fcdef')).toBe(
    [REDACTED, REDACTED, REDACTED].join(' '),
  );
});
