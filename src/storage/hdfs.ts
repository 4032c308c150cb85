import { createReadStream } from 'node:fs';
import { stat as statLocal } from 'node:fs/promises';
import { basename, posix } from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { uninterruptible, type Context } from '../base/context.js';
import { sha256Of } from '../base/digest.js';
import { EnvironmentError, InputError } from '../base/errors.js';
import { temporaryName } from '../base/files.js';
import { formatBytes, formatCount } from '../base/units.js';
import { hadoopUser, parseDataNode, parseHdfsUrl } from './address.js';
import { hasChecksum, type FileChecksum } from './checksum.js';
import { sparkAuthority } from './discover.js';
import { resumingRead } from './resuming-read.js';
import { endpointAt, type Endpoint } from './endpoint.js';
import { HdfsFault } from './faults.js';
import { nameNodeAt, type FileStatus, type NameNode } from './namenode.js';
import { withFailover } from './retry.js';
import { transfer, type Answer, type Transfer } from './transfer.js';
import type { StorageEntry, HdfsOptions, HdfsStorage } from './types.js';

const READ_BYTES = 2 ** 20;

function entryOf(status: FileStatus, path: string): StorageEntry {
  return {
    name: status.pathSuffix || posix.basename(path),
    type: status.type === 'DIRECTORY' ? 'directory' : 'file',
    bytes: status.length,
    modifiedMs: status.modificationTime,
    owner: status.owner,
    group: status.group,
    replication: status.replication || undefined,
  };
}

function unlessMissing(error: unknown): undefined {
  if (error instanceof HdfsFault && error.kind === 'missing') return undefined;
  throw error;
}

function declined(what: string): EnvironmentError {
  return new EnvironmentError(`HDFS declined to ${what}`, 'Check what is there with `bench hdfs ls`.');
}

export async function connectHdfs(url: string, options: HdfsOptions, context: Context): Promise<HdfsStorage> {
  const address = parseHdfsUrl(url);
  const dataNode = options.datanode === undefined ? undefined : parseDataNode(options.datanode);
  const folder = address.folder ?? options.defaultFolder?.(address.user ?? hadoopUser()) ?? '/';
  const attempt = withFailover(address.nameNodes);

  function at(path: string): string {
    const absolute = posix.resolve(folder, path);
    if (!absolute.includes(':')) return absolute;
    throw new InputError(`${absolute}: HDFS does not allow a colon in a name`, 'Choose another name.');
  }

  function ask<T>(
    work: (nameNode: NameNode, endpoint: Endpoint) => Promise<T>,
    during = context,
  ): Promise<T> {
    return attempt((origin) => {
      const endpoint = endpointAt(origin, address);
      return work(nameNodeAt(endpoint, during.signal), endpoint);
    }, during);
  }

  const statusOf = (path: string): Promise<FileStatus | undefined> =>
    ask((nameNode) => nameNode.stat(path)).catch(unlessMissing);

  const failed = new Set<string>();

  /** Gives a DataNode's answer to `work`, which is repeated with the request. */
  function get<T>(
    path: string,
    params: Transfer['params'],
    work: (answer: Answer) => Promise<T>,
  ): Promise<T> {
    const request = { path, params, dataNode, failed, signal: context.signal };
    return ask((_, endpoint) => transfer(endpoint, request).then(work));
  }

  async function read(path: string, range?: { offset: number; length: number }): Promise<Readable> {
    const { offset = 0, length = Infinity } = range ?? {};
    // An answer in chunks can end early and look whole, so its size must be known.
    const size = (await ask((nameNode) => nameNode.stat(path))).length;
    return resumingRead(Math.min(length, size - offset), (from, work) => {
      const params = { op: 'OPEN', offset: `${offset + from}`, ...(range && { length: `${length - from}` }) };
      return get(path, params, work);
    });
  }

  /** Undefined if HDFS's checksum is not of the file's plain bytes, or is not one that can be computed here. */
  async function hasSameChecksum(
    localFile: string,
    path: string,
    status: FileStatus,
  ): Promise<boolean | undefined> {
    if (status.encBit || status.ecBit) return undefined;
    const answer = await get(path, { op: 'GETFILECHECKSUM' }, ({ body, faultOf }) =>
      json(body).catch((error: unknown) => Promise.reject(faultOf(error))),
    ).catch((error: unknown) => {
      // For a large file it can take longer than a server may be silent.
      if (!(error instanceof HdfsFault) || error.kind !== 'stalled') throw error;
    });
    const remote = (answer as { FileChecksum?: FileChecksum } | undefined)?.FileChecksum;
    return remote && hasChecksum(localFile, { ...remote, blockBytes: status.blockSize }, context.signal);
  }

  /** Each attempt has a name of its own, since a cut one may still hold its file open. */
  async function upload(path: string, body: NonNullable<Transfer['body']>, during: Context): Promise<void> {
    const params = { op: 'CREATE', overwrite: 'false' };
    const request = { shownAs: path, params, body, dataNode, failed, signal: during.signal };
    await ask(async (nameNode, endpoint) => {
      const temporary = temporaryName(path);
      try {
        (await transfer(endpoint, { ...request, path: temporary })).body.destroy();
        const { length } = await nameNode.stat(temporary);
        if (length !== body.bytes) {
          const sizes = `${formatCount(length)} of ${formatCount(body.bytes)} bytes arrived`;
          throw new HdfsFault('passing', `${path}: ${sizes}`, 'Check the network, then try again.');
        }
        if (await nameNode.rename(temporary, path, { overwrite: true })) return;
        // HttpFS cannot rename over a file.
        await nameNode.remove(path);
        if (!(await nameNode.rename(temporary, path))) throw declined(`write ${path}`);
      } catch (error) {
        await nameNodeAt(endpoint, uninterruptible(during).signal)
          .remove(temporary)
          .catch(() => false);
        throw error;
      }
    }, during);
  }

  /** Renaming onto a folder would move the file into it, or replace the folder. */
  async function fileAt(path: string): Promise<string> {
    if ((await statusOf(at(path)))?.type !== 'DIRECTORY') return at(path);
    throw new InputError(
      `${at(path)} is a folder in HDFS, so a file cannot take its name`,
      'Choose another name.',
    );
  }

  const active = await ask(async (nameNode, endpoint) => {
    await nameNode.stat(at('')).catch(unlessMissing);
    return endpoint;
  });
  const authority = await sparkAuthority(active, address, context.signal);

  return {
    kind: 'hdfs',
    user: address.user,
    absolute: at,

    sparkUri(path) {
      if (authority) return `${authority}${at(path)}`;
      throw new EnvironmentError(
        `Spark cannot read HDFS through the gateway at ${active.origin}${address.prefix}`,
        "Set HADOOP_CONF_DIR to the cluster's settings, so that fs.defaultFS gives its hdfs:// address.",
      );
    },

    async stat(path) {
      const status = await statusOf(at(path));
      return status && entryOf(status, at(path));
    },

    async list(path) {
      const statuses = await ask((nameNode) => nameNode.list(at(path))).catch(unlessMissing);
      return (statuses ?? []).map((status) => entryOf(status, at(path)));
    },

    read: async (path, range) => read(at(path), range),

    async holds(localFile, path) {
      const [status, { size }] = await Promise.all([statusOf(at(path)), statLocal(localFile)]);
      if (status?.type !== 'FILE' || status.length !== size) return false;
      if (size === 0) return true;
      const same = await hasSameChecksum(localFile, at(path), status);
      return same ?? (await sha256Of(createReadStream(localFile))) === (await sha256Of(await read(at(path))));
    },

    async put(localFile, path, during) {
      const { size } = await statLocal(localFile);
      const message = `Uploading ${basename(localFile)} (${formatBytes(size)})`;
      async function* chunks(): AsyncGenerator<Buffer> {
        let done = 0;
        const file: AsyncIterable<Buffer> = createReadStream(localFile, { highWaterMark: READ_BYTES });
        for await (const chunk of file) {
          if ((done += chunk.length) > size) break;
          during.progress({ message, done, total: size });
          yield chunk;
        }
        if (done !== size)
          throw new InputError(`${localFile} changed during its upload`, 'Try again once it is written.');
      }
      const open = (): Readable => Readable.from(chunks(), { objectMode: false });
      await upload(await fileAt(path), { bytes: size, open }, during);
    },

    async write(path, content) {
      const data = Buffer.from(content);
      await upload(await fileAt(path), { bytes: data.length, open: () => Readable.from([data]) }, context);
    },

    async rename(from, to) {
      const [source, target] = [at(from), at(to)];
      if (await statusOf(target))
        throw new EnvironmentError(`${target} already exists in HDFS`, 'Remove it, then try again.');
      await ask((nameNode) => nameNode.makeFolder(posix.dirname(target)));
      if (await ask((nameNode) => nameNode.rename(source, target))) return;
      // A repeat of a request whose answer was lost finds its work done.
      if ((await statusOf(source)) || !(await statusOf(target)))
        throw declined(`rename ${source} to ${target}`);
    },

    async remove(path) {
      const removed = await ask((nameNode) => nameNode.remove(at(path)));
      if (!removed && (await statusOf(at(path)))) throw declined(`remove ${at(path)}`);
    },
  };
}
