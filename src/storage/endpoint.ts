import type { Socket } from 'node:net';
import { parseDuration } from '../base/units.js';
import { API_PATH, encodePath, hadoopUser, type HdfsAddress } from './address.js';
import { delegationToken, gatewayPassword } from './secrets.js';

/** One NameNode, and how to identify ourselves to it. */
export interface Endpoint {
  origin: string;
  apiPath: string;
  query: Record<string, string>;
  headers: Record<string, string>;
}

const CONNECT_TIMEOUT_MS = 10_000;

/** How long a server may stay silent. */
export function answerTimeoutMs(): number {
  return (parseDuration(process.env.WEBHDFS_TIMEOUT ?? '') ?? 20) * 1000;
}

export function timedOut(): Error {
  return Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' });
}

/** A firewall that drops packets should not cost the long wait that a busy server may. */
export function limitConnecting(socket: Socket): void {
  if (!socket.connecting) return;
  const timer = setTimeout(() => socket.destroy(timedOut()), CONNECT_TIMEOUT_MS);
  for (const event of ['connect', 'close']) socket.once(event, () => clearTimeout(timer));
}

export function endpointAt(origin: string, address: HdfsAddress): Endpoint {
  const user = address.user ?? hadoopUser();
  const [token, password] = [delegationToken(), gatewayPassword()];
  return {
    origin,
    apiPath: `${address.prefix}${API_PATH}`,
    // A token names its own user.
    query: token ? { delegation: token } : { 'user.name': user },
    headers: {
      // Wanted by a NameNode that guards against cross-site requests, and ignored by the rest.
      'x-xsrf-header': 'sparkbench',
      ...(password && { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` }),
    },
  };
}

export function operationUrl(endpoint: Endpoint, path: string, params: Record<string, string>): URL {
  const query = new URLSearchParams({ ...params, ...endpoint.query });
  return new URL(`${endpoint.origin}${endpoint.apiPath}${encodePath(path)}?${query.toString()}`);
}
