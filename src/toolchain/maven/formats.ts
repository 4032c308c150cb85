import { InputError } from '../../base/errors.js';
import { majorOf } from '../java.js';
import type { Spark } from '../types.js';
import { isAtLeast, isWithin, minorOf } from '../versions.js';

/** A table format that Spark reads only with another jar. */
export interface FormatLibrary {
  format: 'avro' | 'delta' | 'iceberg';
  /** How its jar's name starts. */
  artifact: string;
  /** The Java packages of its classes. */
  classes: string[];
  /** Other names that Spark takes for it. */
  aliases?: string[];
  extension?: string;
  conf?: Record<string, string>;
  /** The lines of Spark that it is made for. */
  lines: string[];
  /** Its coordinate for a release of Spark and a major version of Java, with * for Scala's version. */
  coordinate: (spark: string, java: number) => string;
}

export const FORMAT_LIBRARIES: FormatLibrary[] = [
  {
    format: 'avro',
    artifact: 'spark-avro',
    classes: ['org.apache.spark.sql.avro'],
    aliases: ['org.apache.spark.sql.avro', 'com.databricks.spark.avro'],
    lines: ['3.5', '4.0', '4.1', '4.2', '4.3'],
    coordinate(spark: string): string {
      // It calls Spark's internals, which change between patch releases. They did not from 4.1.0 to 4.1.4.
      const version = isWithin(spark, '4.1') && !isAtLeast(spark, '4.1.4') ? '4.1.4' : spark;
      return `org.apache.spark:spark-avro_*:${version}`;
    },
  },
  {
    format: 'delta',
    artifact: 'delta-spark',
    classes: ['io.delta', 'org.apache.spark.sql.delta'],
    extension: 'io.delta.sql.DeltaSparkSessionExtension',
    conf: { 'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog' },
    lines: ['3.5', '4.0', '4.1', '4.2'],
    coordinate(spark: string): string {
      if (isAtLeast(spark, '4')) return `io.delta:delta-spark_${minorOf(spark)}_*:4.4.1`;
      // From 3.2.1 on, Delta is built against Spark 3.5.3 or later.
      return `io.delta:delta-spark_*:${isAtLeast(spark, '3.5.3') ? '3.3.3' : '3.2.0'}`;
    },
  },
  {
    format: 'iceberg',
    artifact: 'iceberg-spark-runtime',
    classes: ['org.apache.iceberg'],
    extension: 'org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions',
    lines: ['3.5', '4.0', '4.1'],
    coordinate(spark: string, java: number): string {
      // Iceberg dropped Java 8 in 1.7, and Java 11 in 1.11.
      const version = java >= 17 ? '1.12.0' : java >= 11 ? '1.10.2' : '1.6.1';
      return `org.apache.iceberg:iceberg-spark-runtime-${minorOf(spark)}_*:${version}`;
    },
  },
];

/** `sparkJars` are the names of Spark's own jars, which show its Scala. */
export function packageFor(
  { format, lines, coordinate, artifact }: FormatLibrary,
  { version: spark, javaVersion }: Pick<Spark, 'version' | 'javaVersion'>,
  sparkJars: string[],
): string {
  const scala = sparkJars.flatMap((name) => /^scala-library-(\d+\.\d+)/.exec(name)?.[1] ?? [])[0] ?? '2.13';
  if (lines.includes(minorOf(spark))) return coordinate(spark, majorOf(javaVersion)).replace('*', scala);
  throw new InputError(
    `bench knows no jar that reads ${format} on Spark ${spark}`,
    `Use Spark ${lines.join(', ')}, or name its ${artifact} under \`packages\` in a suite.yaml.`,
  );
}
