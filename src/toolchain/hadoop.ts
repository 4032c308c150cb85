import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { ensureInstalled } from './install.js';
import { findJava, type Java } from './java.js';
import { utf8Locale } from './locale.js';
import { fetchJar } from './maven/artifacts.js';

export const HADOOP = '3.4.2';
export const HADOOP_FOLDER = `hadoop-${HADOOP}`;

export interface Hadoop {
  java: Java;
  /** Runs any of Hadoop's main classes, once a configuration folder is put before it. */
  classPath: string;
  locale: Record<string, string>;
}

// The shaded jars hold every daemon and its dependencies, but for logging and YARN's certificates and XML.
const JARS = Object.entries({
  [`org.apache.hadoop:hadoop-client-api:${HADOOP}`]:
    '607c0299f4df33013bd0a0f37c8cf255c635bbaddd247b8fec68c210cc17d19f',
  [`org.apache.hadoop:hadoop-client-runtime:${HADOOP}`]:
    '18d071c7f72f8a946677b398a57af9c7afa2dd41a81023c310f99373fec200b3',
  [`org.apache.hadoop:hadoop-client-minicluster:${HADOOP}`]:
    'ae2406c544825b7734b8aad4f87eff60d9ec422284f0b16c2856032083b63c77',
  'org.slf4j:slf4j-api:1.7.36': 'd3ef575e3e4979678dc01bf1dcce51021493b4d11fb7f1be8ad982877c16a1c0',
  'org.slf4j:slf4j-reload4j:1.7.36': 'ae6fdd5c9547896114d5ec7fa7503733b7d2890573d3886fb548b3119c4d3f67',
  'ch.qos.reload4j:reload4j:1.2.22': '222f90d3e69541218ef6e70547749d693bd4c1846817e5bd7949b3e28950f99f',
  'commons-logging:commons-logging:1.3.0': '66d3c980470b99b0c511dad3dfc0ae7b265ec1fb144e96bc0253a8a175fd34d9',
  'org.bouncycastle:bcprov-jdk18on:1.78.1':
    'add5915e6acfc6ab5836e1fd8a5e21c6488536a8c1f21f386eeb3bf280b702d7',
  'org.bouncycastle:bcpkix-jdk18on:1.78.1':
    '4b48ea084e5232b9d79ebca1887b9de037b124931807cd60710748c2aee08cc9',
  'org.bouncycastle:bcutil-jdk18on:1.78.1':
    'd9fa56f97b0f761ce3bc8d9d74c5d7137a987bf5bd3abfe1003f9bafa45a1d2f',
  'javax.xml.bind:jaxb-api:2.2.11': '273d82f8653b53ad9d00ce2b2febaef357e79a273560e796ff3fcfec765f8910',
});

export function javaForHadoop(): Promise<Java> {
  // This Hadoop calls Subject.getSubject, which throws from Java 23 on.
  return findJava({ user: `Hadoop ${HADOOP}`, least: 17, most: 22 });
}

export async function ensureHadoop(context: Context): Promise<Hadoop> {
  const java = await javaForHadoop();
  const dir = await ensureInstalled(
    {
      name: HADOOP_FOLDER,
      title: `Hadoop ${HADOOP}`,
      async install(into) {
        for (const [maven, sha256] of JARS) await fetchJar({ maven, sha256 }, into, context);
      },
      works: async (installed) =>
        (await readdir(installed)).filter((name) => name.endsWith('.jar')).length === JARS.length,
    },
    context,
  );
  return { java, classPath: join(dir, '*'), locale: await utf8Locale() };
}
