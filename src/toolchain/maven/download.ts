import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import { Agent, ProxyAgent, request } from 'undici';
import type { Context } from '../../base/context.js';
import { EnvironmentError, errorCode, errorMessage } from '../../base/errors.js';
import { formatBytes, formatDuration } from '../../base/units.js';
import type { Repository } from './repository.js';

export interface Pinned {
  /** group:name:version, and perhaps :classifier. */
  maven: string;
  sha256: string;
}

const RETRIES = 4;
const FIRST_PAUSE_MS = 500;
const STALL_MS = 30_000;
/** As Maven has it. */
const LONGEST_WAIT_SECONDS = 300;
const MOST_REDIRECTS = 5;

export class NotFound extends EnvironmentError {}

class Refusal extends Error {
  /** How long the server asked to be left alone. */
  readonly seconds: number;
  readonly mayPass: boolean;

  constructor(
    readonly status: number,
    retryAfter: string,
  ) {
    const asked = /^\d+$/.test(retryAfter)
      ? Number(retryAfter)
      : (Date.parse(retryAfter) - Date.now()) / 1000;
    super(`HTTP ${status}${asked > 0 ? `, with a request to wait ${formatDuration(asked)}` : ''}`);
    this.seconds = asked > 0 ? asked : 0;
    this.mayPass =
      (status >= 500 || status === 408 || status === 429) && this.seconds <= LONGEST_WAIT_SECONDS;
  }
}

type Reader = (chunks: AsyncIterable<Buffer>, total?: number) => Promise<void>;

/** Redirects are followed here, since the repository's headers are for it alone and each host has its own proxy rule. */
async function fetchWith(
  read: Reader,
  url: URL,
  from: Repository,
  signal: AbortSignal,
  hops = 0,
): Promise<void> {
  if (url.protocol === 'file:' && hops === 0) return read(createReadStream(url));
  const proxy = from.proxyFor?.(url);
  const dispatcher = proxy ? new ProxyAgent(proxy) : new Agent();
  try {
    const { statusCode, headers, body } = await request(url, {
      dispatcher,
      headers: { 'user-agent': 'sparkbench', ...(url.origin === new URL(from.url).origin && from.headers) },
      headersTimeout: STALL_MS,
      bodyTimeout: STALL_MS,
      signal,
    });
    if (statusCode === 200) return await read(body, Number(headers['content-length']) || undefined);
    await body.dump();
    if (!headers.location || hops >= MOST_REDIRECTS)
      throw new Refusal(statusCode, String(headers['retry-after']));
    await fetchWith(read, new URL(String(headers.location), url), from, signal, hops + 1);
  } finally {
    await dispatcher.destroy();
  }
}

/** Gives `save` one file of the repository, and again after a fault that may pass. */
export async function fetchFile(
  path: string,
  from: Repository,
  save: Reader,
  { signal, progress }: Context,
): Promise<void> {
  const url = `${from.url}/${path}`;
  try {
    await pRetry(() => fetchWith(save, new URL(url), from, signal), {
      retries: RETRIES,
      minTimeout: FIRST_PAUSE_MS,
      signal,
      async shouldRetry({ error }) {
        const isLocal = url.startsWith('file:') || /^E(NOSPC|NOENT|ACCES)$/.test(errorCode(error) ?? '');
        if (error instanceof Refusal ? !error.mayPass : isLocal) return false;
        progress({ message: `Trying ${basename(path)} again: ${error.message}` });
        if (error instanceof Refusal) await sleep(error.seconds * 1000, undefined, { signal });
        return true;
      },
    });
  } catch (error) {
    if (signal.aborted || errorCode(error) === 'ENOSPC') throw error;
    const isMissing = error instanceof Refusal ? error.status === 404 : errorCode(error) === 'ENOENT';
    throw new (isMissing ? NotFound : EnvironmentError)(
      `${url} could not be downloaded: ${errorMessage(error) || (errorCode(error) ?? 'no answer')}`,
      'Check the network. Behind a mirror or proxy, name it in ~/.m2/settings.xml or set HTTPS_PROXY.',
    );
  }
}

/** Downloads a jar into `dir`, checks it against its pinned checksum, and gives its path. */
export async function downloadJar(
  { maven, sha256 }: Pinned,
  from: Repository,
  dir: string,
  context: Context,
): Promise<string> {
  const [group = '', name, version, classifier] = maven.split(':');
  const jar = `${name}-${version}${classifier ? `-${classifier}` : ''}.jar`;
  const path = [...group.split('.'), name, version, jar].join('/');
  const save: Reader = async (chunks, total) => {
    const message = `Downloading ${jar}${total ? ` (${formatBytes(total)})` : ''}`;
    const hash = createHash('sha256');
    async function* counted(): AsyncGenerator<Buffer> {
      let done = 0;
      for await (const chunk of chunks) {
        hash.update(chunk);
        context.progress({ message, done: (done += chunk.length), total });
        yield chunk;
      }
    }
    await pipeline(counted, createWriteStream(join(dir, jar)));
    if (hash.digest('hex') !== sha256) throw new Error('it does not match its checksum');
  };
  await fetchFile(path, from, save, context);
  return join(dir, jar);
}
