// The only module that uses the `webhdfs` package. It makes the NameNode's requests well, but encodes no
// paths, drops the class of an exception and takes {"boolean": false} for success: those are covered here.
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { encodePath } from './address.js';
import { answerTimeoutMs, limitConnecting, type Endpoint } from './endpoint.js';
import { answerFault, networkFault, notWebHdfs } from './faults.js';

export interface FileStatus {
  pathSuffix: string;
  type: 'FILE' | 'DIRECTORY' | 'SYMLINK';
  length: number;
  modificationTime: number;
  blockSize: number;
  owner: string;
  group: string;
  replication: number;
  /** It is in an encryption zone, or is erasure-coded. */
  encBit?: boolean;
  ecBit?: boolean;
}

interface Response {
  statusCode: number;
  body?: unknown;
}

interface Request {
  response?: Response;
  on(event: 'response', listener: (response: Response) => void): void;
  on(event: 'socket', listener: (socket: Socket) => void): void;
  abort(): void;
}

type Callback<T> = (error: Error | null | undefined, value?: T) => void;

interface Client {
  stat(path: string, done: Callback<FileStatus>): Request;
  readdir(path: string, done: Callback<FileStatus[]>): Request;
  mkdir(path: string, mode: string, done: Callback<never>): Request;
  rename(path: string, destination: string, done: Callback<never>): Request;
  unlink(path: string, recursive: boolean, done: Callback<never>): Request;
}

const webhdfs = createRequire(import.meta.url)('webhdfs') as {
  createClient(address: object, requestOptions: object): Client;
};

function clientFor({ origin, apiPath, query, headers }: Endpoint, params: object): Client {
  const url = new URL(origin);
  return webhdfs.createClient(
    {
      protocol: url.protocol,
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: url.port || (url.protocol === 'https:' ? 443 : 80),
      path: apiPath,
    },
    { qs: { ...query, ...params }, headers, timeout: answerTimeoutMs(), proxy: false },
  );
}

/** The NameNode's operations. Those that give a boolean give false when HDFS declined without a reason. */
export interface NameNode {
  stat(path: string): Promise<FileStatus>;
  list(path: string): Promise<FileStatus[]>;
  makeFolder(path: string): Promise<boolean>;
  rename(from: string, to: string, options?: { overwrite: true }): Promise<boolean>;
  remove(path: string): Promise<boolean>;
}

/** `signal` ends requests in flight. One made after it, to clean up, is still sent. */
export function nameNodeAt(endpoint: Endpoint, signal: AbortSignal): NameNode {
  const { origin } = endpoint;

  function call<T>(
    path: string,
    send: (client: Client, encoded: string, done: Callback<T>) => Request,
    params = {},
  ): Promise<{ value: T; body: unknown }> {
    return new Promise((resolve, reject) => {
      const abort = (): void => {
        request.abort();
        reject(signal.reason as Error);
      };
      const request = send(clientFor(endpoint, params), encodePath(path), (error, value) => {
        signal.removeEventListener('abort', abort);
        const { response } = request;
        if (!response || (error && 'code' in error)) reject(networkFault(origin, error));
        else if (response.statusCode !== 200)
          reject(answerFault(origin, path, response.statusCode, response.body));
        else if (error) reject(notWebHdfs(origin, 'some other page'));
        else resolve({ value: value as T, body: response.body });
      });
      // The package throws, beyond any catch, on an answer with no body.
      request.on('response', (response) => (response.body ??= ''));
      request.on('socket', limitConnecting);
      signal.addEventListener('abort', abort);
    });
  }

  const agreed = ({ body }: { body: unknown }): boolean => (body as { boolean?: boolean }).boolean !== false;
  return {
    stat: async (path) => (await call<FileStatus>(path, (client, at, done) => client.stat(at, done))).value,
    list: async (path) =>
      (await call<FileStatus[]>(path, (client, at, done) => client.readdir(at, done))).value,
    makeFolder: (path) => call(path, (client, at, done) => client.mkdir(at, '755', done)).then(agreed),
    remove: (path) => call(path, (client, at, done) => client.unlink(at, true, done)).then(agreed),
    rename: (from, to, options) =>
      call(
        from,
        (client, at, done) => client.rename(at, to, done),
        options && { renameoptions: 'OVERWRITE' },
      ).then(agreed),
  };
}
