import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** Serves on loopback until the test ends, and returns the origin. */
export async function serve(handler: Handler, tls?: https.ServerOptions): Promise<string> {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A loopback origin where nothing listens. */
export async function closedOrigin(): Promise<string> {
  const server = http.createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return `http://127.0.0.1:${port}`;
}

/** Passes a request on to `url` and its answer back. `redirect` may change where the answer points. */
export function forward(
  request: IncomingMessage,
  response: ServerResponse,
  url: string,
  redirect: (location: URL) => string = String,
): http.ClientRequest {
  const upstream = http.request(
    url,
    { method: request.method, headers: request.headers, agent: false },
    (answer) => {
      if (answer.statusCode === 307) answer.headers.location = redirect(new URL(answer.headers.location!));
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
    },
  );
  upstream.on('error', () => response.destroy());
  return request.pipe(upstream);
}

/** Answers as HDFS does when it throws. */
export function throwRemote(
  response: ServerResponse,
  status: number,
  exception: string,
  message: string,
): void {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ RemoteException: { exception, message } }));
}
