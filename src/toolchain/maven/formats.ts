import { InputError } from '../../base/errors.js';
import { minorOf } from '../versions.js';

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
  /** Its coordinate for each line of Spark, with * for Scala's version. */
  packages: Record<string, string>;
}

export const FORMAT_LIBRARIES: FormatLibrary[] = [
  {
    format: 'avro',
    artifact: 'spark-avro',
    classes: ['org.apache.spark.sql.avro'],
    aliases: ['org.apache.spark.sql.avro', 'com.databricks.spark.avro'],
    packages: {
      '3.5': 'org.apache.spark:spark-avro_*:3.5.10',
      '4.0': 'org.apache.spark:spark-avro_*:4.0.5',
      '4.1': 'org.apache.spark:spark-avro_*:4.1.4',
      '4.2': 'org.apache.spark:spark-avro_*:4.2.1',
      '4.3': 'org.apache.spark:spark-avro_*:4.3.0',
    },
  },
  {
    format: 'delta',
    artifact: 'delta-spark',
    classes: ['io.delta', 'org.apache.spark.sql.delta'],
    extension: 'io.delta.sql.DeltaSparkSessionExtension',
    conf: { 'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog' },
    packages: {
      '3.5': 'io.delta:delta-spark_*:3.3.3',
      '4.0': 'io.delta:delta-spark_4.0_*:4.4.1',
      '4.1': 'io.delta:delta-spark_4.1_*:4.4.1',
      '4.2': 'io.delta:delta-spark_4.2_*:4.4.1',
    },
  },
  {
    format: 'iceberg',
    artifact: 'iceberg-spark-runtime',
    classes: ['org.apache.iceberg'],
    extension: 'org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions',
    packages: {
      '3.5': 'org.apache.iceberg:iceberg-spark-runtime-3.5_*:1.12.0',
      '4.0': 'org.apache.iceberg:iceberg-spark-runtime-4.0_*:1.12.0',
      '4.1': 'org.apache.iceberg:iceberg-spark-runtime-4.1_*:1.12.0',
    },
  },
];

/** `sparkJars` are the names of Spark's own jars, which show its Scala. */
export function packageFor(
  { format, packages, artifact }: FormatLibrary,
  spark: string,
  sparkJars: string[],
): string {
  const scala = sparkJars.flatMap((name) => /^scala-library-(\d+\.\d+)/.exec(name)?.[1] ?? [])[0] ?? '2.13';
  const coordinate = packages[minorOf(spark)];
  if (coordinate) return coordinate.replace('*', scala);
  throw new InputError(
    `bench knows no jar that reads ${format} on Spark ${spark}`,
    `Use Spark ${Object.keys(packages).join(', ')}, or name its ${artifact} under \`packages\` in a suite.yaml.`,
  );
}
