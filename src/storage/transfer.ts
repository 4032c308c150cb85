// Requests that the NameNode passes on to a DataNode. The `webhdfs` package's streams have no
// back-pressure and no way to correct the DataNode's address, so these use Node's own client.
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { answerTimeoutMs, limitConnecting, operationUrl, timedOut, type Endpoint } from './endpoint.js';
import { answerFault, brokenTransfer, dataNodeFault, HdfsFault, networkFault, notWebHdfs } from './faults.js';

export interface Transfer {
  path: string;
  /** What messages call it, when `path` is a temporary name. */
  shownAs?: string;
  params: Record<string, string>;
  /** Makes it an upload. `open` is called once the DataNode is known. */
  body?: { bytes: number; open(): Readable };
  dataNode?: { hostname: string; port: string };
  /** The DataNodes that have failed. One that fails now is added. */
  failed: Set<string>;
  signal: AbortSignal;
}

/** A successful answer, whose body is yet to be read. */
export interface Answer {
  body: IncomingMessage;
  /** What a failure to read the body means. */
  faultOf: (error: unknown) => Error;
}

interface Sending {
  method: 'GET' | 'PUT';
  headers: Record<string, string | number>;
  body?: Readable;
  signal: AbortSignal;
  fault: (error: Error, connected: boolean) => Error;
}

export function send(url: URL, { body, fault, ...options }: Sending): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const client = url.protocol === 'https:' ? https : http;
    const request = client.request(url, { ...options, agent: false, timeout: answerTimeoutMs() }, resolve);
    let answer: IncomingMessage | undefined;
    let connected = false;
    request.on('socket', (socket) => limitConnecting(socket.once('connect', () => (connected = true))));
    request.on('timeout', () => (answer ?? request).destroy(timedOut()));
    request.on('error', (error) => reject(options.signal.aborted ? error : fault(error, connected)));
    request.on('close', () => body?.destroy());
    request.on('response', (response) => (answer = response));
    body?.on('error', (error) => {
      reject(error);
      request.destroy();
    });
    if (body) body.pipe(request);
    else request.end();
  });
}

/** Asks for a DataNode that has not failed. If there is no other, those that did get another chance. */
async function askNameNode(endpoint: Endpoint, request: Transfer): Promise<IncomingMessage> {
  const { path, params, body, failed, signal } = request;
  const excluded: Transfer['params'] = failed.size > 0 ? { excludedatanodes: [...failed].join() } : {};
  const answer = await send(operationUrl(endpoint, path, { ...params, ...excluded }), {
    method: body ? 'PUT' : 'GET',
    headers: endpoint.headers,
    signal,
    fault: (error) => networkFault(endpoint.origin, error),
  });
  if (failed.size === 0 || (answer.statusCode ?? 0) < 400) return answer;
  answer.destroy();
  failed.clear();
  return askNameNode(endpoint, request);
}

/** Follows the NameNode's redirect, and returns the DataNode's answer if it is a success. */
export async function transfer(endpoint: Endpoint, request: Transfer): Promise<Answer> {
  const { body, dataNode, failed, signal } = request;
  const path = request.shownAs ?? request.path;
  const { origin, headers } = endpoint;
  const broken = (host: string, error: unknown): Error =>
    signal.aborted ? (signal.reason as Error) : brokenTransfer(path, host, error);

  async function checked(answer: IncomingMessage): Promise<IncomingMessage> {
    if (answer.statusCode === (body ? 201 : 200)) return answer;
    const said = await text(answer).catch(() => '');
    answer.destroy();
    throw answerFault(origin, path, answer.statusCode ?? 0, said);
  }

  const first = await askNameNode(endpoint, request);
  if (first.statusCode !== 307 || !first.headers.location) {
    // HttpFS serves a read itself. An upload that was not redirected has sent no data.
    await checked(first);
    if (!body) return { body: first, faultOf: (error) => broken(new URL(origin).host, error) };
    first.destroy();
    throw notWebHdfs(origin, 'no redirect to a DataNode');
  }
  first.destroy();

  const url = new URL(first.headers.location, origin);
  // By its own name and with no port, which is how the NameNode finds it.
  const name = url.hostname;
  if (dataNode) url.hostname = dataNode.hostname;
  if (dataNode?.port) url.port = dataNode.port;
  try {
    const answer = await send(url, {
      method: body ? 'PUT' : 'GET',
      headers: {
        ...Object.fromEntries(
          // The gateway's password is for the gateway alone.
          Object.entries(headers).filter(([header]) => header !== 'authorization' || url.origin === origin),
        ),
        ...(body && { 'content-type': 'application/octet-stream', 'content-length': body.bytes }),
      },
      body: body?.open(),
      signal,
      fault(error, connected) {
        if (!connected) return dataNodeFault(url.host, error);
        const fault = networkFault(url.origin, error);
        return fault.kind === 'lasting' ? fault : broken(url.host, error);
      },
    });
    return {
      body: await checked(answer),
      faultOf(error) {
        failed.add(name);
        return broken(url.host, error);
      },
    };
  } catch (error) {
    if (error instanceof HdfsFault) failed.add(name);
    throw error;
  }
}
