import type { Context } from '../base/context.js';
import type { HdfsOptions, HdfsStorage } from './types.js';

/** Fails at once if HDFS does not answer. The HTTP clients load only here, as most commands need none. */
export async function openHdfs(url: string, options: HdfsOptions, context: Context): Promise<HdfsStorage> {
  const { connectHdfs } = await import('./hdfs.js');
  return connectHdfs(url, options, context);
}
