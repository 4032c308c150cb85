import { execa } from 'execa';

/**
 * What a JVM needs in its environment to read names that are not ASCII. It takes their encoding from the locale, and
 * cron, containers and `env -i` give none, or one that is not installed.
 */
export async function utf8Locale(): Promise<Record<string, string>> {
  const { stdout } = await execa('locale', ['charmap'], { reject: false });
  if (stdout === 'UTF-8') return {};
  return { LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8' };
}
