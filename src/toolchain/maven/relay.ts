// Spark's resolver knows nothing of Maven's settings. So it is given a repository on loopback, which fetches each
// file as bench's own downloads do: through the user's mirror and proxy, with their login and certificates.
// Maven's local repository comes first, file by file, since it often holds a package's POM without its jar.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { fetchFile, NotFound } from './download.js';
import { describesLocal, stampOf } from './local.js';
import type { Repository } from './repository.js';

/** The resolver asks whether each package has these, and then leaves them. */
const NEVER_USED = /-(sources|src|javadoc)\.jar$/;

export interface Relay {
  url: string;
  /** Why files could not be fetched, other than for not being there. */
  failures: unknown[];
  /** The files that came from the local repository, with their stamps. */
  localFiles: Record<string, string>;
  close(): void;
}

/** `scratch` keeps each file between the request for its size and that for its content. */
export async function openRelay(from: Repository, scratch: string, context: Context): Promise<Relay> {
  // Other users of this machine must not borrow the login.
  const prefix = `/${randomUUID()}/`;
  const failures: unknown[] = [];
  const fetched = new Map<string, Promise<void>>();
  const localFiles: Record<string, string> = {};

  async function fileFor(path: string): Promise<string> {
    if (from.local) {
      if (await describesLocal(path, from.local)) throw new NotFound(path, '');
      const own = join(from.local, path);
      const stamp = await stampOf(own);
      if (stamp) {
        localFiles[own] = stamp;
        return own;
      }
    }
    const file = join(scratch, digestOf(path));
    const save = (chunks: AsyncIterable<Uint8Array>): Promise<void> => {
      if (path.endsWith('.jar')) context.progress({ message: `Downloading ${basename(path)}` });
      return pipeline(chunks, createWriteStream(file));
    };
    if (!fetched.has(path)) fetched.set(path, fetchFile(path, from, save, context));
    await fetched.get(path);
    return file;
  }

  async function answer({ url = '', method }: IncomingMessage, response: ServerResponse): Promise<void> {
    // After one failure, the rest would each wait out their own attempts.
    if (!url.startsWith(prefix) || url.includes('..') || NEVER_USED.test(url) || failures.length > 0)
      throw new NotFound(url, '');
    const file = await fileFor(url.slice(prefix.length));
    response.writeHead(200, { 'content-length': (await stat(file)).size });
    if (method === 'HEAD') response.end();
    else await pipeline(createReadStream(file), response).catch(() => undefined);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (!(error instanceof NotFound)) failures.push(error);
      response.writeHead(404).end();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    failures,
    localFiles,
    close: () => server.close().closeAllConnections(),
  };
}
