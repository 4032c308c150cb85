import { expect, test } from 'vitest';
import { checkComet, cometFor } from '../../src/toolchain/maven/comet.js';
import { FORMAT_LIBRARIES, packageFor } from '../../src/toolchain/maven/formats.js';
import { testContext } from '../support/bench.js';

function coordinate(format: string, version: string, javaVersion: string): string {
  const library = FORMAT_LIBRARIES.find((one) => one.format === format)!;
  const scala = version.startsWith('3') ? '2.12.18' : '2.13.17';
  return packageFor(library, { version, javaVersion }, [`scala-library-${scala}.jar`]);
}

test.each([
  ['delta', '3.5.1', '17.0.1', 'io.delta:delta-spark_2.12:3.2.0'],
  ['delta', '3.5.10', '17.0.1', 'io.delta:delta-spark_2.12:3.3.3'],
  ['delta', '4.0.0', '21', 'io.delta:delta-spark_4.0_2.13:4.4.1'],
  ['avro', '3.5.0', '17.0.1', 'org.apache.spark:spark-avro_2.12:3.5.0'],
  ['avro', '4.0.0', '17.0.1', 'org.apache.spark:spark-avro_2.13:4.0.0'],
  ['avro', '4.1.2', '17.0.1', 'org.apache.spark:spark-avro_2.13:4.1.4'],
  ['avro', '4.1.10', '17.0.1', 'org.apache.spark:spark-avro_2.13:4.1.10'],
  ['iceberg', '3.5.1', '1.8.0_402', 'org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.6.1'],
  ['iceberg', '3.5.1', '11.0.2', 'org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.10.2'],
  ['iceberg', '4.1.2', '17.0.1', 'org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.12.0'],
])('%s on Spark %s and Java %s is %s', (format, spark, java, expected) =>
  expect(coordinate(format, spark, java)).toBe(expected),
);

test('a format with no jar for this Spark names the Sparks that have one', () => {
  expect(() => coordinate('iceberg', '4.3.0', '17')).toThrow(
    expect.objectContaining({ remedy: expect.stringContaining('Use Spark 3.5, 4.0, 4.1') }),
  );
});

test('Comet is refused where it cannot run', () => {
  expect(() => cometFor('4.1.2', [], 'darwin')).toThrow('only on Linux');
  for (const spark of ['3.5.1', '4.3.0']) expect(() => cometFor(spark, [], 'linux')).toThrow('no Comet');
});

test.runIf(process.platform === 'linux')('Sparks side by side get the same Comet, or a warning', () => {
  expect(cometFor('4.1.2').maven).toMatch(/:1\.2\.0$/);
  const both = ['4.0.5', '4.1.2'];
  for (const spark of both) expect(cometFor(spark, both).maven).toMatch(/:1\.1\.0$/);
  const { warn, warnings } = testContext();
  checkComet(both, warn);
  checkComet(['3.5.10', '4.1.2'], warn);
  expect(warnings).toEqual([
    expect.stringContaining('Comet 0.12.0 on Spark 3.5.10 and Comet 1.2.0 on Spark 4.1.2'),
  ]);
});
