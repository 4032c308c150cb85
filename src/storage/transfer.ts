// Requests that the NameNode passes on to a DataNode. The `webhdfs` package's streams have no
// back-pressure and no way to correct the DataNode's address, so these use Node's own client.
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { errorCode, errorMessage } from '../base/errors.js';
import { ANSWER_TIMEOUT_MS, limitConnecting, operationUrl, timedOut, type Endpoint } from './endpoint.js';
import { answerFault, dataNodeFault, HdfsFault, networkFault, notWebHdfs } from './faults.js';

export interface Transfer {
  path: string;
  /** What messages call it, when `path` is a temporary name. */
  shownAs?: string;
  params: Record<string, string>;
  /** Makes it an upload. `open` is called once the DataNode is known. */
  body?: { bytes: number; open(): Readable };
  dataNode?: { hostname: string; port: string };
  signal: AbortSignal;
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
    const request = client.request(url, { ...options, agent: false, timeout: ANSWER_TIMEOUT_MS }, resolve);
    let connected = false;
    request.on('socket', (socket) => limitConnecting(socket.once('connect', () => (connected = true))));
    request.on('timeout', () => request.destroy(timedOut()));
    request.on('error', (error) => reject(options.signal.aborted ? error : fault(error, connected)));
    request.on('close', () => body?.destroy());
    // A reader that is slow to take the answer is no fault of the server's.
    request.on('response', () => request.setTimeout(0));
    body?.on('error', (error) => {
      reject(error);
      request.destroy();
    });
    if (body) body.pipe(request);
    else request.end();
  });
}

/** Follows the NameNode's redirect, and returns the DataNode's answer if it is a success. */
export async function transfer(endpoint: Endpoint, request: Transfer): Promise<IncomingMessage> {
  const { params, body, dataNode, signal } = request;
  const path = request.shownAs ?? request.path;
  const { origin, headers } = endpoint;
  const method = body ? 'PUT' : 'GET';
  const checked = async (answer: IncomingMessage): Promise<IncomingMessage> => {
    if (answer.statusCode === (body ? 201 : 200)) return answer;
    const said = await text(answer).catch(() => '');
    answer.destroy();
    throw answerFault({ origin, path }, answer.statusCode ?? 0, said);
  };

  const first = await send(operationUrl(endpoint, request.path, params), {
    method,
    headers,
    signal,
    fault: (error) => networkFault(origin, error),
  });
  if (first.statusCode !== 307 || !first.headers.location) {
    // HttpFS serves a read itself. An upload that was not redirected has sent no data.
    await checked(first);
    if (!body) return first;
    first.destroy();
    throw notWebHdfs(origin, 'no redirect to a DataNode');
  }
  first.destroy();

  const url = new URL(first.headers.location, origin);
  if (dataNode) url.hostname = dataNode.hostname;
  if (dataNode?.port) url.port = dataNode.port;
  const answer = await send(url, {
    method,
    headers: {
      ...Object.fromEntries(
        // The gateway's password is for the gateway alone.
        Object.entries(headers).filter(([name]) => name !== 'authorization' || url.origin === origin),
      ),
      ...(body && { 'content-type': 'application/octet-stream', 'content-length': body.bytes }),
    },
    body: body?.open(),
    signal,
    fault(error, connected) {
      if (!connected) return dataNodeFault(url.host, error);
      const fault = networkFault(url.origin, error);
      if (fault.kind === 'lasting') return fault;
      return new HdfsFault(
        'passing',
        `${path}: the connection to ${url.host} was cut (${errorCode(error) ?? errorMessage(error)})`,
        "Check the network and the DataNode's log, then try again.",
      );
    },
  });
  return checked(answer);
}
