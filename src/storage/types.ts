import type { Readable } from 'node:stream';
import type { Context } from '../base/context.js';

export interface StorageEntry {
  name: string;
  type: 'file' | 'directory';
  bytes: number;
  modifiedMs: number;
  /** Only in HDFS. A folder has no `replication`. */
  owner?: string;
  group?: string;
  replication?: number;
}

/** A folder of local files or of HDFS. Paths use `/` and are relative to it, unless they start with `/`. */
export interface Storage {
  readonly kind: 'file' | 'hdfs';
  /** The name by which Spark reads `path`. Not percent-encoded, since Hadoop takes paths literally. */
  sparkUri(path: string): string;
  /** undefined if nothing is there. */
  stat(path: string): Promise<StorageEntry | undefined>;
  list(path: string): Promise<StorageEntry[]>;
  read(path: string, range?: { offset: number; length: number }): Promise<Readable>;
  /** Copies a local file in, making folders. `path` appears only when it is whole. */
  put(localFile: string, path: string, context: Context): Promise<void>;
  /** Writes a small file, in the same way. */
  write(path: string, content: string): Promise<void>;
  /** Fails if `to` exists. */
  rename(from: string, to: string): Promise<void>;
  /** Recursive, and harmless if nothing is there. */
  remove(path: string): Promise<void>;
}

export interface HdfsOptions {
  /** HOST or HOST:PORT, to use in place of the address that a DataNode gives for itself. */
  datanode?: string;
  /** The folder to use when the URL names none. Otherwise it is the root. */
  defaultFolder?: (user: string) => string;
}

export interface HdfsStorage extends Storage {
  /** The user that the URL names, if it names one. */
  readonly user?: string;
  absolute(path: string): string;
  /** Whether `path` already has the content of the local file, by HDFS's own checksum. */
  holds(localFile: string, path: string): Promise<boolean>;
}
