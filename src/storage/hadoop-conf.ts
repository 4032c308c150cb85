import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { XMLParser } from 'fast-xml-parser';

/** The folder of the user's own Hadoop settings. */
export function hadoopConfDir(): string | undefined {
  const dir = process.env.HADOOP_CONF_DIR || process.env.YARN_CONF_DIR;
  return dir ? resolve(dir) : undefined;
}

/** The properties in the user's core-site.xml and hdfs-site.xml. Spark reports a broken file better. */
export async function hadoopSettings(): Promise<Record<string, string>> {
  const dir = hadoopConfDir();
  const parser = new XMLParser({ parseTagValue: false, isArray: (name) => name === 'property' });
  const settings: Record<string, string> = {};
  for (const file of dir ? [join(dir, 'core-site.xml'), join(dir, 'hdfs-site.xml')] : []) {
    const site = (await readFile(file, 'utf8')
      .then((xml) => parser.parse(xml) as unknown)
      .catch(() => ({}))) as { configuration?: { property?: { name: string; value?: string }[] } };
    for (const { name, value = '' } of site.configuration?.property ?? []) settings[name] = value;
  }
  return settings;
}
