import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

const NAMES = [
  'nameNode',
  'nameNodeWeb',
  'dataNode',
  'dataNodeWeb',
  'master',
  'masterWeb',
  'workerWeb',
  'scheduler',
  'tracker',
  'admin',
  'localizer',
] as const;

/** `master` and `worker` are the ResourceManager and the NodeManager under YARN. */
export type Ports = Record<(typeof NAMES)[number], number>;

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}

/** Keeps earlier ports where it can, so that addresses outlast a restart. */
export async function choosePorts(earlier?: Ports): Promise<Ports> {
  const ports: Partial<Ports> = {};
  for (const name of NAMES) {
    let port = earlier?.[name];
    // Below the range that the system hands to outgoing connections, which could take one before its daemon does.
    while (!port || Object.values(ports).includes(port) || !(await isFree(port)))
      port = randomInt(20_000, 32_000);
    ports[name] = port;
  }
  return ports as Ports;
}
